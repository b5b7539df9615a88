"""Real engines take our files by the documented steps, and must then hold the map: its heights, way round and size."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest
from exported import BLENDER, SCRIPTS, Map
from PIL import Image


def in_blender(how, *maps):
    subprocess.run([BLENDER, SCRIPTS / "in_blender.py", how, *(map.stem for map in maps)], check=True)
    return [np.load(f"{map.stem}.npy") for map in maps if how != "render"]


@pytest.mark.parametrize("size", [(161, 101), (505, 505), (2017, 127), (64, 4033)])
def test_blender_displaces_a_grid(tmp_path, size):
    map = Map(tmp_path, ["png16"], width=size[0], height=size[1])
    [vertices] = in_blender("displace", map)
    assert len(vertices) == map.heights.size
    assert map.error_of(vertices) < np.ptp(map.heights) / 65535
    assert map.meta["blender"]["clip_end"] > np.linalg.norm(np.ptp(vertices, axis=0))


def test_blender_imports_full_and_light_meshes(tmp_path):
    maps = [Map(tmp_path, ["glb"]), Map(tmp_path, [{"kind": "glb", "max_error": 25, "texture": True}], "light")]
    full, light = in_blender("glb", *maps)
    assert len(full) == maps[0].heights.size > 4 * len(light)
    assert maps[0].error_of(full) == maps[1].error_of(light) == 0


@pytest.mark.parametrize("export", ["glb", {"kind": "glb", "max_error": 2}], ids=["full", "light"])
def test_chunks_far_from_the_origin_meet_in_blender(tmp_path, export):
    worlds = [{"origin": [1e7 + 100.5 * index, -2e7], "size": [100.5, 75]} for index in range(2)]
    maps = [Map(tmp_path, [export], f"chunk{index}", world=world) for index, world in enumerate(worlds)]
    borders = []
    for map, vertices, column in zip(maps, in_blender("glb", *maps), [160, 0], strict=True):
        assert map.error_of(vertices) == 0
        border = vertices[map.cells_of(vertices)[:, 0] == column]
        borders.append(border[border[:, 1].argsort()])
    assert np.abs(borders[0] - borders[1]).max() < 1e-4


def test_a_light_mesh_with_textures_looks_like_the_full_one_in_blender(tmp_path):
    keys = {"preset": "alps", "pipeline": None, "world": None, "width": 385, "height": 385}
    light = {"kind": "glb", "max_error": 40}
    exports = {"full": "glb", "bare": light, "baked": light | {"texture": True}}
    maps = [Map(tmp_path, [export], name, **keys) for name, export in exports.items()]
    in_blender("render", *maps)
    full, bare, baked = (np.array(Image.open(f"{map.stem}.render.png").convert("RGB"), float) for map in maps)
    print(f"off by {np.abs(baked - full).mean():.1f} of 255, or {np.abs(bare - full).mean():.1f} without textures")
    assert np.abs(baked - full).mean() < min(6, np.abs(bare - full).mean() / 3)


def in_godot(map, source, points):
    folder = map.stem.parent
    (folder / "project.godot").write_text("config_version=4\n")
    (folder / "points.json").write_text(json.dumps(points.tolist()))
    shutil.copy(SCRIPTS / "in_godot.gd", folder)
    environment = {"PATH": os.environ["PATH"], "HOME": str(folder / ".home"), "SOURCE": source}
    if source == "glb":
        # An export makes the editor import everything first.
        preset = '[preset.0]\nname="pack"\nplatform="Linux/X11"\nrunnable=true\nexport_filter="all_resources"\n'
        preset += 'include_filter=""\nexclude_filter=""\npatch_list=PoolStringArray()\n[preset.0.options]\n'
        (folder / "export_presets.cfg").write_text(preset)
        command = ["godot3-server", "--export-pack", "pack", "a.pck"]
        subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False, timeout=300)
    subprocess.run(["godot3-server", "--script", "in_godot.gd"], cwd=folder, env=environment, check=True, timeout=60)
    return np.array(json.loads((folder / "heights.json").read_text()), float)


# Godot 3 cuts an EXR to half floats, which are 1 apart from 1024 to 2048.
@pytest.mark.parametrize(("source", "allowed"), [("f32", 0.05), ("exr", 1.05)])
def test_godot_makes_a_height_map_shape(tmp_path, source, allowed):
    map = Map(tmp_path, ["exr"])
    assert all("Terrain3D" in problem for problem in map.meta["godot"]["problems"])
    points, heights = map.probes()
    assert np.abs(in_godot(map, source, points) - heights).max() < allowed


@pytest.mark.parametrize(("export", "allowed"), [({}, 0.05), ({"max_error": 3, "texture": True}, 3.1)])
def test_godot_imports_a_glb(tmp_path, export, allowed):
    map = Map(tmp_path, [{"kind": "glb", **export}])
    points, heights = map.probes(0.002 if export else None)
    assert np.abs(in_godot(map, "glb", points) - heights).max() < allowed


def test_rapier_takes_the_colliders_of_two_chunks(tmp_path):
    worlds = [{"origin": [-300, 1200 + 900 * index], "size": [3200, 900]} for index in range(2)]
    maps = [Map(tmp_path, ["collider"], f"chunk{index}", world=world) for index, world in enumerate(worlds)]
    points, heights = (np.concatenate(parts) for parts in zip(*(map.probes() for map in maps), strict=True))
    outside = [[-301, 1500], [2901, 1500], [0, 1199], [0, 3001]]
    (tmp_path / "points.json").write_text(json.dumps(points.tolist() + outside))
    colliders = [f"{map.stem}.collider.json" for map in maps]
    hits = json.loads(
        subprocess.check_output(["node", SCRIPTS / "in_rapier.mjs", tmp_path / "points.json", *colliders])
    )
    assert hits[-4:] == [None] * 4
    assert np.abs(np.array(hits[:-4], float) - heights).max() < 0.01
