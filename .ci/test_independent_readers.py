"""Checks the engine's files with programs that share no code with it."""

import json
import subprocess
from pathlib import Path

import jsonschema
import numpy as np
import OpenEXR
import pyflwdir
import pytest
from PIL import Image

CHECKOUT = Path(__file__).parent.parent
ENGINE = CHECKOUT / "target/release/heightmap-engine"
WIDTH, HEIGHT = 300, 170


def run(folder, **keys):
    job = folder / "map.json"
    job.write_text(json.dumps({"width": WIDTH, "height": HEIGHT, "seed": 3, **keys}))
    subprocess.run(
        [ENGINE, "--job-file", job, "--output-file", folder / "map.heightmap", "--export", "f32"], check=True
    )
    return np.fromfile(folder / "map.f32", dtype="<f4").reshape(-1, keys.get("window", keys).get("width", WIDTH))


def test_images_and_raw_files_match_the_floats(tmp_path):
    heights = run(tmp_path, preset="mountains", exports=["exr", "png16", {"kind": "r16", "flip_y": True}])
    with OpenEXR.File(str(tmp_path / "map.exr")) as image:
        assert list(image.channels()) == ["RGB"]
        assert np.array_equal(image.channels()["RGB"].pixels, np.dstack([heights] * 3))
    words = np.asarray(Image.open(tmp_path / "map.png"))
    assert np.abs(words - (heights - heights.min()) / np.ptp(heights) * 65535).max() < 0.52
    assert np.array_equal(np.fromfile(tmp_path / "map.r16", dtype="<u2").reshape(HEIGHT, WIDTH)[::-1], words)


@pytest.mark.parametrize("width", [1, 2, 3, 4, 301])
@pytest.mark.parametrize("format", ["raw8", "tiler"])
def test_debug_pictures_show_the_outputs_bytes(tmp_path, width, format):
    job = {"width": width, "height": 70, "seed": 3, "pipeline": ["noise", {"stage": "rivers", "mark_water": True}]}
    flags = ["--job-file", "-", "--output-file", "map.heightmap", "--format", format]
    flags += ["--debug-height-bmp", "height.bmp", "--debug-layer-bmp", "layers.bmp"]
    subprocess.run([ENGINE, *flags], input=json.dumps(job), text=True, cwd=tmp_path, check=True)
    planes = np.fromfile(tmp_path / "map.heightmap", "u1", offset=16 * (format == "tiler")).reshape(-1, 70, width)
    layers = planes[1] if format == "tiler" else np.digitize(planes[0], [80, 160, 220])
    colors = np.array([[0, 0, 255], [0, 200, 0], [0, 100, 0], [128, 128, 128]])
    assert np.array_equal(Image.open(tmp_path / "height.bmp"), np.dstack([planes[0]] * 3))
    assert np.array_equal(Image.open(tmp_path / "layers.bmp"), colors[layers])


@pytest.mark.parametrize("width", [255, 256, 257, 258, 259, 260, 261, 263, 270, 300, 323, 1025, 4097, 16384, 16385])
def test_a_large_exr_matches_the_floats(tmp_path, width):
    heights = run(tmp_path, width=width, height=2**20 // width + 2, pipeline=["noise"], exports=["exr"])
    with OpenEXR.File(str(tmp_path / "map.exr")) as image:
        assert np.array_equal(image.channels()["RGB"].pixels, np.dstack([heights] * 3))
    # In wider rows, the copies for G and B lie beyond deflate's window.
    assert (tmp_path / "map.exr").stat().st_size < (1.2 if width <= 16384 else 3) * heights.nbytes


@pytest.mark.parametrize("ground", [{"stage": "noise", "frequency": 0.04}, "fault_lines", "biomes"])
def test_filling_equals_pyflwdir(tmp_path, ground):
    before = run(tmp_path, pipeline=[ground])
    expected, _ = pyflwdir.dem.fill_depressions(before.astype(np.float64), outlets="edge", connectivity=8)
    assert (expected > before).any()
    assert np.array_equal(run(tmp_path, pipeline=[ground, "fill_depressions"]), expected.astype(np.float32))


def test_the_schema_takes_the_examples_and_refuses_a_bad_stage():
    validator = jsonschema.Draft7Validator(json.loads(subprocess.check_output([ENGINE, "schema"])))
    validator.check_schema(validator.schema)
    for example in (CHECKOUT / "examples").glob("*.json"):
        validator.validate(json.loads(example.read_text()))
    in_group = {"stage": "group", "pipeline": [{"stage": "noise", "mask": [{"circle": {"radius": "wide"}}]}]}
    for stage in [{"stage": "noise", "octaves": 25}, {"stage": "noise", "colour": 1}, "nosie", in_group]:
        assert not validator.is_valid({"pipeline": [stage]})


@pytest.mark.parametrize(
    "keys",
    [
        {"preset": "full"},
        {"pipeline": ["layers"], "window": {"x": 0, "y": 0, "width": WIDTH, "height": HEIGHT}, "width": 4000},
        {"preset": "planet"},
        {"preset": "full", "exports": [{"kind": "glb", "max_error": 1, "material": {"base_color": [1, 1, 1, 0.5]}}]},
        {"preset": "full", "exports": [{"kind": "glb", "max_error": 1, "texture": True, "uv_scale": [4, 4]}]},
        {"world": {"origin": [1e7 + 0.3, 0]}, "exports": [{"kind": "glb", "texture": True, "color_rules": []}]},
        {"preset": "islet", "exports": [{"kind": "glb", "texture": True, "water": True}]},
    ],
    ids=["plane", "chunk", "planet", "light", "baked", "far", "water"],
)
def test_khronos_validator_has_no_error_or_warning(tmp_path, keys):
    run(tmp_path, **{"exports": ["glb"], **keys})
    script = """
        require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(process.argv[1])))
            .then(report => console.log(JSON.stringify(report)))"""
    command = ["node", "--eval", script, tmp_path / "map.glb"]
    report = json.loads(subprocess.check_output(command, cwd=CHECKOUT))
    assert (report["issues"]["numErrors"], report["issues"]["numWarnings"]) == (0, 0), report["issues"]
    assert report["info"]["totalTriangleCount"] > 10_000
