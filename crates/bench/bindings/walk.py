"""As walk.c."""

import sys
import time

import heightmap

STEPS = 100
world, has_parts = heightmap.World(sys.argv[1], on_calling_thread=True), sys.argv[2] == "1"
for step in range(-STEPS, STEPS):
    if step == 0:
        start = time.perf_counter()
    world.chunk(4000 + step, 4000, water=has_parts, splat=has_parts, mesh=has_parts)
print((time.perf_counter() - start) / STEPS)
