"""Scripts in other programs' dialects must make as much land as those programs make of them."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
ENGINE = ROOT / "target/release/heightmap-engine"
CASES = json.loads((ROOT.parent / "shared/data/template-dialects.json").read_text())["cases"]
WIDTH, HEIGHT, SEEDS = 320, 180, range(1, 31)


def is_land(folder, case, seed, cell_count):
    stage = {"stage": "template", "script": case["script"], "dialect": case["dialect"], "cell_count": cell_count}
    job = {"width": WIDTH, "height": HEIGHT, "seed": seed, "pipeline": [stage], "exports": ["f32"]}
    command = [ENGINE, "--job-file", "-", "--output-file", folder / "map.heightmap"]
    subprocess.run(command, input=json.dumps(job).encode(), check=True, capture_output=True)
    return np.fromfile(folder / "map.f32", "<f4").reshape(HEIGHT, WIDTH) > 0


@pytest.mark.parametrize("cell_count", [5_000, 50_000])
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['dialect']}-{case['name']}")
def test_a_script_makes_the_land_of_its_home(tmp_path, case, cell_count):
    maps = np.array([is_land(tmp_path, case, seed, cell_count) for seed in SEEDS])
    land, in_top_half = maps.mean(), maps[:, : HEIGHT // 2].mean() / 2
    print(f"{case['dialect']} {case['name']} at {cell_count}: {land:.3f} against {case['land']}")
    # The rule for little land is applied to little sea too, or doing nothing would pass for a pit or a strait.
    lesser = min(case["land"], 1 - case["land"])
    allowed = 0.005 + lesser / 3 if lesser < 0.1 else 0.05
    assert abs(land - case["land"]) <= allowed
    assert abs(in_top_half - case["land_in_top_half"]) <= max(allowed, 0.015)
