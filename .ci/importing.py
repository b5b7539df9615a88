"""Writes files with GDAL, and imports them with the engine."""

import json
import subprocess
from pathlib import Path

import numpy as np
import rasterio
import rasterio.warp
from rasterio.transform import Affine

ROOT = Path(__file__).resolve().parent.parent
ENGINE = ROOT / "target/release/heightmap-engine"
UTM = {"crs": "EPSG:32611", "transform": Affine(30, 0, 380_000, 0, -20, 3_800_000)}


def from_origin(west, north, across, down):
    return Affine(across, 0, west, 0, -down, north)


def ground(width=83, height=50):
    y, x = np.mgrid[:height, :width]
    return 900 + 700 * np.sin(x / 13) * np.cos(y / 9) + 3.1 * x - 1.7 * y


class Imported:
    def __init__(self, folder, file, job=None, then=(), **keys):
        job_file = folder / "job.json"
        stage = {"stage": "import", "file": file, **keys}
        job = {"seed": 1, "pipeline": [stage, *then], "exports": ["f32", "meta"], **(job or {})}
        job_file.write_text(json.dumps(job, default=str))
        command = [ENGINE, "--job-file", job_file, "--output-file", folder / "out"]
        run = subprocess.run(command, capture_output=True, check=False)
        self.said, self.status = run.stderr.decode(), run.returncode
        if self.status == 0:
            job = json.loads((folder / "out.meta.json").read_text())["job"]
            size = np.array([job["map_width_in_cells"], job["map_height_in_cells"]])
            self.heights = np.fromfile(folder / "out.f32", "<f4").reshape(size[::-1])
            self.spacing = list(job["world"]["size"] / np.maximum(size - 1, 1))


def clean(folder, file, **keys):
    imported = Imported(folder, file, **keys)
    assert (imported.status, imported.said) == (0, "")
    return imported


def write(path, bands, driver="GTiff", **options):
    bands = bands.reshape(-1, *bands.shape[-2:])
    count, height, width = bands.shape
    with rasterio.open(path, "w", driver, width, height, count, dtype=bands.dtype, **options) as file:
        file.write(bands)
    return path


def true_spacing(crs, transform, size):
    """By PROJ, on a plane that touches the earth at the middle of the map."""
    column, row = size[0] / 2, size[1] / 2
    xs, ys = zip(*[transform @ cell for cell in [(column, row), (column + 1, row), (column, row + 1)]], strict=True)
    [longitude], [latitude] = rasterio.warp.transform(crs, "EPSG:4326", xs[:1], ys[:1])
    xs, ys = rasterio.warp.transform(crs, f"+proj=aeqd +ellps=WGS84 +lat_0={latitude} +lon_0={longitude}", xs, ys)
    return np.hypot(np.subtract(xs[1:], xs[0]), np.subtract(ys[1:], ys[0]))
