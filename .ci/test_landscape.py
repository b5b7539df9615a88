"""`landscape` beside real ground, by measures that share no code with it. Nothing was tuned on these seeds."""

import json
import runpy
import subprocess
from pathlib import Path

import numpy as np
import rasterio
from scipy import ndimage

CHECKOUT = Path(__file__).resolve().parent.parent
ENGINE = CHECKOUT / "target/release/heightmap-engine"
SHARED = CHECKOUT.parent / "shared"
REAL = {"ribbing": (0.13, 0.34), "downhill_grain": (0.92, 1.45), "floor_texture": (0.29, 0.90)}
SEEDS = range(9001, 9008)

tells = runpy.run_path(str(SHARED / "tools/tells.py"))["tells"]


def heights(folder, side, **job):
    (folder / "map.json").write_text(json.dumps({"width": side, "height": side, "exports": ["f32"], **job}))
    subprocess.run([ENGINE, "--job-file", "map.json", "--output-file", "map.heightmap"], cwd=folder, check=True)
    side = job.get("window", {}).get("width", side)
    return np.fromfile(folder / "map.f32", "<f4").reshape(side, side).astype(float)


def assert_real(maps):
    found = [tells(ground, 30) for ground in maps]
    medians = {name: np.median([own[name] for own in found]) for name in REAL}
    print(medians)
    assert all(low <= medians[name] <= high for name, (low, high) in REAL.items()), medians


def test_highlands_passes_for_real_mountains(tmp_path):
    maps = [heights(tmp_path, 534, preset="highlands", seed=seed) for seed in SEEDS]
    assert_real(maps)
    slopes = [np.degrees(np.arctan(np.hypot(*np.gradient(ground, 30)))) for ground in maps]
    gentle, median = np.median([np.percentile(own, [10, 50]) for own in slopes], axis=0)
    print(gentle, median)
    assert gentle < 17
    assert 22 <= median <= 34


def test_the_ranges_of_earthlike_pass_for_real_mountains(tmp_path):
    cells, maps = 133_334, []
    for seed in SEEDS[:4]:
        overview = ndimage.gaussian_filter(heights(tmp_path, 513, preset="earthlike", seed=seed), 1)
        ranges = np.argwhere(overview > 0.65 * overview.max())
        for y, x in np.random.default_rng(seed).choice(ranges, 3) * cells // 512 - 250:
            window = {"x": int(x), "y": int(y), "width": 500, "height": 500}
            maps.append(heights(tmp_path, cells, preset="earthlike", seed=seed, window=window))
    assert_real(maps)


def test_the_steep_parts_of_highlands_have_the_edges_of_real_rock(tmp_path):
    windows = [{"x": x, "y": y, "width": 600, "height": 600} for x, y in [(400, 500), (1300, 1300), (2200, 2000)]]
    maps = [heights(tmp_path, 3201, preset="highlands", seed=seed, window=own) for seed in SEEDS for own in windows]
    edges = [tells(ground, 5)["edges"] for ground in maps]
    print(np.nanpercentile(edges, [0, 25, 50, 75, 100]))
    assert 8 <= np.nanmedian(edges) <= 23.2


def test_highlands_is_the_same_land_on_few_cells_and_on_many(tmp_path):
    for seed in SEEDS[:3]:
        few, many = (heights(tmp_path, side, preset="highlands", seed=seed) for side in (257, 2049))
        share = (few - many[::8, ::8]).std() / many.std()
        print(share)
        assert share <= 0.03


def test_a_shrunk_import_is_rebuilt_near_the_real_ground(tmp_path):
    with rasterio.open(SHARED / "data/real-ground/big-tujunga.tif") as file:
        real = file.read(1)[:641, 300:941].astype(float)
    small = ndimage.gaussian_filter(real, 1.2, mode="nearest")[::4, ::4]
    small.astype("<f4").tofile(tmp_path / "small.f32")
    pipeline = [{"stage": "import", "file": "small.f32"}, {"stage": "landscape", "depth": 0}]
    rebuilt = heights(tmp_path, 641, pipeline=pipeline, seed=SEEDS[0], world={"size": [640 * 30] * 2})
    enlarged = ndimage.map_coordinates(small, np.mgrid[:641, :641] / 4, order=3, mode="nearest")
    print((rebuilt - real).std(), (enlarged - real).std(), (rebuilt - real).mean())
    assert (rebuilt - real).std() <= 2 * (enlarged - real).std()
    assert abs((rebuilt - real).mean()) < 3
    assert tells(rebuilt, 30)["ribbing"] > tells(enlarged, 30)["ribbing"]
