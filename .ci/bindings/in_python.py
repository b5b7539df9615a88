"""The installed module beside the engine's own files, which are in the current folder."""

import json
import multiprocessing
import os
import signal
import threading
from pathlib import Path

import heightmap
import numpy as np
import pytest

HILLS = {"width": 257, "height": 129, "seed": 1, "pipeline": ["noise"]}
ENDLESS = {
    **HILLS,
    "width": 900,
    "height": 900,
    "pipeline": ["noise", {"stage": "thermal_erosion", "iteration_count": 100_000}],
}


def floats(name):
    return np.fromfile(name, "<f4").reshape(49, 65)


def test_a_job_is_a_dict_text_or_a_path_and_imports_from_files_or_memory():
    text, imports = Path("job.json").read_text(), {"start.r16": Path("start.r16").read_bytes()}
    for job in [json.loads(text), text, "job.json", Path("job.json").resolve()]:
        assert np.array_equal(heightmap.World(job).chunk(0, 0).heights, floats("map.f32"))
    job = heightmap.Job(text, imports=imports)
    assert np.array_equal(job.generate().heights, floats("map.f32"))
    assert np.array_equal(heightmap.Job(job.to_dict()).generate().heights, floats("map.f32"))
    files = job.export()
    assert len(files) == 8 and all(Path(f"map{suffix}").read_bytes() == own for suffix, own in files.items())
    assert list(job.export("r16", {"kind": "glb", "max_error": np.float32(1)})) == [".glb", ".heightmap", ".r16"]


def test_a_chunk_has_what_the_exports_have():
    world = heightmap.World("job.json")
    wanted = dict.fromkeys(["normals", "water", "splat", "climate", "things", "mesh", "mesh_colors"], True)
    chunk = world.chunk(0, 0, skirts=False, **wanted)
    assert (world.width, world.height, world.origin, chunk.spacing) == (65, 49, (-320, -240), (10, 10))
    assert world.texture_names == ["größe", "b", "c"] and (chunk.splat.sum(axis=2) == 255).all()
    assert np.array_equal(chunk.surface, np.fmax(floats("map.water.f32"), chunk.heights))
    assert np.array_equal(chunk.temperature, floats("map.temperature.f32"))
    assert np.array_equal(np.array(world.biome_names)[chunk.biomes] == "sea", chunk.heights <= 0)
    assert np.array_equal(chunk.mesh.positions[:, 1], chunk.heights.ravel()) and chunk.mesh.indices.shape == (
        2 * 64 * 48,
        3,
    )
    assert chunk.mesh.colors.shape == chunk.normals.reshape(-1, 3).shape
    assert len(world.chunk(0, 0, mesh=True, max_error=2).mesh.positions) < 1500
    table = np.genfromtxt("map.scatter.csv", delimiter=",", names=True, dtype=None, encoding="ascii")
    ours, theirs = (np.sort(own, order=["x", "z"]) for own in (chunk.things, table))
    assert len(ours) > 100 and np.array_equal(np.array(world.thing_names)[ours["kind"]], theirs["name"])
    assert all(np.array_equal(ours[key], theirs[key].astype(ours[key].dtype)) for key in theirs.dtype.names[1:])
    assert world.water_at(-320, -240) == 0 and world.water_at(ours["x"][0], ours["z"][0]) is None


def test_heights_are_given_at_numbers_and_arrays():
    world = heightmap.World({**HILLS, "width": np.int64(257)})
    chunk = world.chunk(1, 0, size=65, level=1)
    xs, zs = (chunk.origin[axis] + chunk.spacing[axis] * np.arange(65) for axis in (0, 1))
    assert np.array_equal(world.height_at(xs, zs[:, None]), chunk.heights) and chunk.mesh is None
    for x in [xs[3], int(xs[3]), np.float32(xs[3])]:
        assert type(world.height_at(x, zs[2])) is float and world.height_at(x, zs[2]) == chunk.heights[2, 3]
    assert world.height_at([], []).shape == (0,)
    assert world.chunk_counts(65) == (4, 2) and world.chunk_at(0, -1, 65) == (2, 0)


def test_what_is_bad_is_raised_in_the_engines_words():
    world = heightmap.World(HILLS)
    for work, words in [
        (lambda: heightmap.World({**HILLS, "pipeline": ["nose"]}), "noise"),
        (lambda: heightmap.World("nonsense"), "line 1"),
        (lambda: heightmap.World('{"width": 9}\0'), "zero"),
        (lambda: heightmap.World({**HILLS, "seed": object()}), "cannot hold"),
        (lambda: heightmap.Job("job.json", imports={}), "not among"),
        (lambda: heightmap.Job({**HILLS, "width": 2**20}).generate(), "the limit is 65536"),
        (lambda: world.chunk(2**32, 0), "too large"),
        (lambda: world.chunk(0, 0, size=-1), "size"),
        (lambda: world.height_at([0, 1e9], 0), r"places\[1\]"),
    ]:
        with pytest.raises(ValueError, match=words):
            work()
    with pytest.raises(FileNotFoundError, match=r"nothing\.json"):
        heightmap.World("nothing.json")
    with pytest.warns(heightmap.JobWarning, match="flat"):
        heightmap.Job({**HILLS, "pipeline": [{"stage": "flatten", "height": 1}]}).generate()


def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_work():
    def interrupt():
        start = os.times().user
        while os.times().user < start + 1:
            pass
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    job = heightmap.Job(ENDLESS)
    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=interrupt).start()
        job.generate()


def first_height(seed):
    return heightmap.Job({**HILLS, "seed": seed}).generate().heights[0, 0]


def test_it_works_after_a_fork():
    before = [first_height(seed) for seed in range(3)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(first_height, range(3)).get(120) == before
