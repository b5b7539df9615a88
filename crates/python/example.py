"""Looks at the middle of an island, and writes a picture of it to islet.png."""

from pathlib import Path

import heightmap
import numpy as np

job = heightmap.Job({"width": 513, "height": 513, "seed": 6, "preset": "islet"})
world = heightmap.World(job)

chunk = world.chunk(*world.chunk_at(0, 0), things=True)
print(f"the chunk is {chunk.heights.min():.1f} to {chunk.heights.max():.1f} m high")
if chunk.things is not None:
    for kind, name in enumerate(world.thing_names):
        print(f"{name}: {np.sum(chunk.things['kind'] == kind)}")
print("from west to east:", world.height_at(np.linspace(-200, 200, 5), 0))

Path("islet.png").write_bytes(job.export("preview")[".preview.png"])
