"""The presets that use erode lie within the range of real ground, by statistics that share no code with them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
ENGINE = CHECKOUT / "target/release/heightmap-engine"
STATISTICS = CHECKOUT.parent / "shared/tools/terrain_stats.py"


# Nothing was tuned on these seeds.
@pytest.mark.parametrize("seed", [7001, 7002, 7003, 7004])
@pytest.mark.parametrize("preset", ["alps", "lowlands", "mesas", "volcanic_island", "mainland"])
def test_a_preset_passes_for_real_ground(tmp_path, preset, seed):
    job = {"width": 1025, "height": 1025, "seed": seed, "preset": preset, "exports": ["f32", "meta"]}
    (tmp_path / "map.json").write_text(json.dumps(job))
    subprocess.run([ENGINE, "--job-file", "map.json", "--output-file", "map.heightmap"], cwd=tmp_path, check=True)
    cell = json.loads((tmp_path / "map.meta.json").read_text())["world"]["cell_spacing"][0]
    table = subprocess.check_output(
        [sys.executable, STATISTICS, tmp_path / "map.f32", str(cell), "--sea", "0"], text=True
    )
    found = {name: float(value) for name, value in map(str.split, table.splitlines())}

    assert found["valley_floor"] >= 0.4
    assert found["texture_p90_p10"] >= 1.6
    assert 2.9 <= found["spectral_beta"] <= 4.3
    assert found["form_valley"] >= 4
    assert found["peaks_per_1e4"] <= 120
    assert abs(found["grid_bias"]) <= 3
    if preset in ("lowlands", "mainland"):
        assert found["flat_2deg"] >= 15
