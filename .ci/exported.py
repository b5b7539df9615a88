"""A map with its exports, for game engines to be compared with."""

import json
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
ENGINE, SCRIPTS = ROOT / "target/release/heightmap-engine", ROOT / ".ci/engines"
BLENDER = ROOT / "target/ci-blender/bin/python"
HILLS = [{"stage": "noise", "frequency": 0.001, "height_scale": 9, "octaves": 3}]
HILLS += [{"stage": "curve", "points": [[-9, 400], [9, 1800]]}]


class Map:
    """Neither square nor centred, unless the keys say so, so that any mix-up of axes shows."""

    def __init__(self, folder, exports, name="map", **keys):
        world = {"origin": [-300, 1200], "size": [3200, 2000]}
        job = {"width": 161, "height": 101, "seed": 4, "world": world, "pipeline": HILLS, **keys}
        job = {key: value for key, value in job.items() if value} | {"exports": ["f32", "meta", *exports]}
        self.stem = folder / name
        command = [ENGINE, "--job-file", "-", "--output-file", f"{self.stem}.heightmap"]
        subprocess.run(command, input=json.dumps(job).encode(), check=True)
        self.meta = json.loads(Path(f"{self.stem}.meta.json").read_text())
        self.size = np.array([self.meta["map_width_in_cells"], self.meta["map_height_in_cells"]])
        self.heights = np.fromfile(f"{self.stem}.f32", "<f4").reshape(self.size[::-1])
        self.origin, self.spacing = (np.array(self.meta["world"][key]) for key in ("origin", "cell_spacing"))

    def cells_of(self, vertices):
        """Of Blender's vertices, whose y is our −z. Each must stand on a cell."""
        cells = (vertices[:, :2] * [1, -1] - self.origin) / self.spacing
        assert np.abs(cells - cells.round()).max() < 0.02
        assert (cells.round().min(axis=0) == 0).all() and (cells.round().max(axis=0) == self.size - 1).all()
        return cells.round().astype(int)

    def error_of(self, vertices):
        columns, rows = self.cells_of(vertices).T
        return np.abs(vertices[:, 2] - self.heights[rows, columns]).max()

    def probes(self, within_cell=None):
        """Points in the corner cells and in random ones, and the heights of our triangles there."""
        random, last = np.random.default_rng(1), self.size - 2
        cells = np.vstack([[0, 0], [last[0], 0], [0, last[1]], last, random.integers(0, last + 1, (400, 2))])
        shares = random.uniform(0.02, 0.98, cells.shape) if within_cell is None else np.full(cells.shape, within_cell)
        return self.origin + (cells + shares) * self.spacing, self.on_triangles(cells, shares)

    def on_triangles(self, cells, shares):
        (x, z), (s, t) = cells.T, shares.T
        a, b, c, d = (self.heights[z + dz, x + dx] for dz in (0, 1) for dx in (0, 1))
        return np.where(s + t <= 1, a + (b - a) * s + (c - a) * t, d + (c - d) * (1 - s) + (b - d) * (1 - t))
