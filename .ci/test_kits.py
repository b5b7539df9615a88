"""Each kit, in its engine or by that engine's rules, must hold the map: its heights, textures, colours, water and things."""

import base64
import csv
import hashlib
import json
import shutil
import struct
import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import OpenEXR
import pytest
from exported import BLENDER, ROOT, SCRIPTS, Map
from PIL import Image
from scipy.ndimage import binary_dilation, map_coordinates
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

# It would break out of a string, a comment or a line in any of the scripts.
TITLE = """a"; ''' \\ {name} $(b) %s é"""
TEXTURES = [{"name": 'sand"\nquit()'}, {"name": "grass", "mask": {"water_distance": {"from": 30, "falloff": 20}}}]
TEXTURES += [{"name": "scree", "mask": {"slope": {"from": 30, "falloff": 10}}}]
TEXTURES += [{"name": "mud", "mask": {"circle": {"center": [0, 1500], "radius": 150, "falloff": 60}}}]
TEXTURES += [{"name": "heath", "mask": {"circle": {"center": [1400, 2200], "radius": 100, "falloff": 60}}}]
THINGS = [{"name": "hut", "spacing": 90, "tilt": [10, 30]}, {"name": "oak_tree", "spacing": 40, "scale": [0.5, 2]}]
ROAD = [204, 184, 143]


class Glen(Map):
    """Off centre, with a river, a lake and a road. Made with a kit's cells, it is what the kit must hold."""

    def __init__(self, folder, kits=(), cells=(301, 177), name="map", **keys):
        exports = [{"kind": "splat", "textures": TEXTURES}, {"kind": "scatter", "things": THINGS}, "water", "colors"]
        own = {"job_id": TITLE, "width": cells[0], "height": cells[1], "seed": 3, "preset": "glen"}
        own |= {"world": {"origin": [-300, 1203], "size": [2048, 1200]}, "pipeline": [{"stage": "road", "width": 12}]}
        super().__init__(folder, [*exports, "roads", *kits], name, **own | keys)
        self.water = np.fromfile(f"{self.stem}.water.f32", "<f4").reshape(self.heights.shape)
        self.weights = np.dstack([self.picture(f"splat{index}.png") for index in range(2)])[:, :, : len(TEXTURES)]
        cover = self.road_cover()[:, :, None]
        self.colors = np.round(self.picture("colors.png") * (1 - cover) + cover * ROAD)
        self.names, self.things = self.table("scatter.csv")
        assert len(self.things) > 100 and 0.02 < np.isfinite(self.water).mean() < 0.5
        assert (self.weights.max(axis=(0, 1)) > 200).all()

    def road_cover(self):
        places = self.origin + np.dstack(np.indices(self.heights.shape)[::-1]) * self.spacing
        cell, cover = max(self.spacing), np.zeros(self.heights.shape)
        for road in json.loads(self.path("roads.json").read_text())["roads"]:
            for start, end in pairwise(np.array(road["points"])[:, ::2]):
                along = np.clip((places - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
                distance = np.linalg.norm(places - start - along[:, :, None] * (end - start), axis=2)
                inside = np.minimum((road["width"] + cell) / 2 - distance, min(cell, road["width"]))
                cover = np.maximum(cover, inside / cell)
        return np.round(255 * cover) / 255

    def path(self, part):
        return Path(f"{self.stem}.{part}")

    def picture(self, part):
        return np.array(Image.open(self.path(part))).astype(float)

    def table(self, part, skip=0):
        rows = [row[skip:] for row in csv.reader(self.path(part).read_text().splitlines()[1:])]
        return [row[0] for row in rows], np.array([row[1:] for row in rows], float)

    def facts(self, engine):
        return json.loads(self.path(f"{engine}.kit.json").read_text())

    def cells_at(self, places):
        return (places - self.origin) / self.spacing

    def at(self, values, places):
        """Of the cells at some x and z, each of which must lie on one."""
        cells = self.cells_at(places)
        assert np.abs(cells - cells.round()).max() < 1e-3 and (cells > -0.5).all()
        return values[*cells.round().astype(int).T[::-1]]

    def height_at(self, places):
        cells = self.cells_at(places)
        first = np.minimum(cells.astype(int), self.size - 2)
        return self.on_triangles(first, cells - first)

    def check_water(self, vertices, triangles=None):
        """In our axes. The mesh covers the wet cells, at their heights, and goes one cell further."""
        levels, is_wet = self.at(self.water, vertices[:, ::2]), np.isfinite(self.water)
        assert np.isfinite(levels).mean() > 0.3 and np.nanmax(np.abs(levels - vertices[:, 1])) < 0.01
        assert self.at(binary_dilation(is_wet, np.ones((3, 3))), vertices[:, ::2]).all()
        if triangles is not None:
            a, b, c = vertices[triangles].transpose(1, 0, 2)
            areas = np.cross(b - a, c - a)[:, 1] / 2 / self.spacing.prod()
            squares = is_wet[:-1, :-1] | is_wet[1:, :-1] | is_wet[:-1, 1:] | is_wet[1:, 1:]
            assert (areas > 0).all() and areas.sum() == pytest.approx(squares.sum(), rel=1e-4)

    def check_things(self, names, places, bases, ground):
        """In our axes. They are this map's, and stand on the ground of another."""
        distances, own = KDTree(self.things[:, [0, 2]]).query(places[:, ::2])
        assert distances.max() < 0.01 and sorted(own) == list(range(len(self.things)))
        assert list(names) == [self.names[index] for index in own]
        assert np.abs(places[:, 1] - ground.height_at(places[:, ::2])).max() < 0.01
        turned = Rotation.from_euler("YX", self.things[own][:, [3, 5]], degrees=True).as_matrix()
        assert np.abs(bases - turned * self.things[own, 4, None, None]).max() < 1e-4


@pytest.mark.parametrize("cells", [(301, 177), (2101, 41)], ids=["whole", "tiles"])
def test_blender_runs_its_kit(tmp_path, cells):
    map = Glen(tmp_path, ["blender"], cells)
    subprocess.run([BLENDER, SCRIPTS / "in_blender.py", "kit", map.stem], check=True)
    found, to_ours = np.load(f"{map.stem}.npz"), np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
    assert found["title"] == TITLE
    ground = found["ground"] @ to_ours.T
    assert len(np.unique(map.cells_of(found["ground"]), axis=0)) == map.heights.size
    assert len(ground) - map.heights.size == (cells[1] if cells[0] > 2049 else 0)
    for values, own in [
        (map.heights, ground[:, 1]),
        (map.weights, 255 * found["weights"]),
        (map.colors, found["colors"]),
    ]:
        assert np.abs(map.at(values, ground[:, ::2]) - own).max() < 1e-3
    map.check_water(found["water"] @ to_ours.T)
    transforms = found["transforms"][:, :3]
    map.check_things(found["names"], transforms[:, :, 3] @ to_ours.T, to_ours @ transforms[:, :, :3] @ to_ours.T, map)


def read_glb(path):
    """The vertices and the triangles of its only mesh."""
    data = path.read_bytes()
    length = struct.unpack_from("<I", data, 12)[0]
    document = json.loads(data[20 : 20 + length])
    [node], [[primitive]] = document["nodes"], [mesh["primitives"] for mesh in document["meshes"]]
    assert "translation" not in node

    def values(index, kind):
        view = document["bufferViews"][document["accessors"][index]["bufferView"]]
        return np.frombuffer(data, kind, view["byteLength"] // 4, 28 + length + view["byteOffset"]).reshape(-1, 3)

    return values(primitive["attributes"]["POSITION"], "<f4"), values(primitive["indices"], "<u4")


@pytest.mark.parametrize(
    ("cells", "fitting", "count"), [((301, 177), (253, 127), 1), ((13000, 20), (16257, 255), 2)], ids=["whole", "tiles"]
)
def test_unreal_by_its_rules(tmp_path, cells, fitting, count):
    # A road is found on the job's own cells, so it would differ between the two.
    map, truth = Glen(tmp_path, ["unreal"], cells, pipeline=None), Glen(tmp_path, [], fitting, "truth", pipeline=None)
    facts, swap = map.facts("unreal"), np.array([[1, 0, 0], [0, 0, 1], [0, 1, 0]])
    assert len(facts["tiles"]) == count and facts["section_size"] in (63, 127) and max(facts["components"]) <= 32
    assert facts["resolution"] == [2 * facts["section_size"] * own + 1 for own in facts["components"]]
    assert count * (facts["resolution"][0] - 1) + 1 == fitting[0] and facts["resolution"][1] == fitting[1]
    for tile in facts["tiles"]:
        part = f"unreal.{tile['prefix']}"
        assert (
            Image.open(map.path(part + "heights.png")).mode == "I;16" and not map.path(part + "heights.json").exists()
        )
        words = map.picture(part + "heights.png")
        assert list(words.shape[::-1]) == facts["resolution"]
        rows, columns = np.indices(words.shape)
        local = np.dstack([columns, rows, (words - 32768) / 128]).reshape(-1, 3)
        ground = (local * facts["scale"] + tile["location"]) @ swap / 100
        assert (
            np.abs(truth.at(truth.heights, ground[:, ::2]) - ground[:, 1]).max() < (np.ptp(truth.heights) + 2) / 131000
        )
        assert all(Image.open(map.path(f"{part}layer{index}.png")).mode == "L" for index in range(len(TEXTURES)))
        layers = np.column_stack([map.picture(f"{part}layer{index}.png").ravel() for index in range(len(TEXTURES))])
        assert (layers == truth.at(truth.weights, ground[:, ::2])).all()
        assert (
            np.abs(map.picture(part + "colors.png").reshape(-1, 3) - truth.at(truth.colors, ground[:, ::2])).mean() < 1
        )
    vertices, triangles = read_glb(map.path("unreal.water.glb"))
    truth.check_water(vertices + swap @ facts["water_location"] / 100, triangles)
    names, things = map.table("unreal.things.csv", skip=1)
    # The axes of a rotator with no pitch, as FRotationMatrix has them.
    (sy, sr), (cy, cr) = np.sin(np.radians(things[:, 3:5].T)), np.cos(np.radians(things[:, 3:5].T))
    axes = np.array([[cy, sy, 0 * sy], [-cr * sy, cr * cy, -sr], [-sr * sy, cy * sr, cr]]) * things[:, 5]
    map.check_things(names, things[:, :3] @ swap / 100, swap @ axes.transpose(2, 1, 0) @ swap, truth)


def test_unity_by_its_rules(tmp_path):
    map, truth = Glen(tmp_path, ["unity"], pipeline=None), Glen(tmp_path, [], (257, 129), "truth", pipeline=None)
    facts, mirror = map.facts("unity"), np.diag([1, 1, -1])
    side = facts["resolution"]
    assert side == 129 and len({tuple(tile["position"]) for tile in facts["tiles"]}) == 2
    for tile in facts["tiles"]:
        part = f"unity.{tile['prefix']}"

        def in_world(across, up, along, corner=tile["position"]):
            return (np.dstack([across, up, along]).reshape(-1, 3) * facts["size"] + corner) @ mirror

        # The first row is the terrain's least z.
        steps = np.round(np.fromfile(map.path(part + "heights.raw"), "<u2").reshape(side, side) / 65535 * 32766)
        along, across = np.indices(steps.shape) / (side - 1)
        ground = in_world(across, steps / 32766, along)
        assert np.abs(truth.at(truth.heights, ground[:, ::2]) - ground[:, 1]).max() < facts["size"][1] / 65000
        # A picture's first row is its top. Splats reach from edge to edge, and a layer's texels fill the terrain.
        weights = np.dstack([map.picture(f"{part}splat{index}.png") for index in range(2)])
        assert weights.shape == (side - 1, side - 1, 8) and (weights.sum(axis=2) == 255).all()
        texels = np.indices((side - 1, side - 1))
        for (along, across), picture, values in [
            (texels / (side - 2), weights, truth.weights),
            ((texels + 0.5) / (side - 1), map.picture(part + "colors.png"), truth.colors),
        ]:
            cells = truth.cells_at(in_world(across, 0 * along, along)[:, ::2]).T[::-1]
            for channel in range(values.shape[2]):
                expected = map_coordinates(values[:, :, channel], cells, order=1, mode="nearest")
                assert np.abs(picture[::-1, :, channel].ravel() - expected).max() < 1.01
    lines = [line.split() for line in map.path("unity.water.obj").read_text().splitlines()]
    vertices = np.array([line[1:] for line in lines if line[0] == "v"], float) * [-1, 1, 1] + facts["water_position"]
    triangles = np.array([[int(own.split("/")[0]) - 1 for own in line[1:]] for line in lines if line[0] == "f"])
    truth.check_water(vertices @ mirror, triangles)
    names, things = map.table("unity.things.csv")
    turned = Rotation.from_euler("YX", things[:, [3, 5]], degrees=True).as_matrix() * things[:, 4, None, None]
    map.check_things(names, things[:, :3] @ mirror, mirror @ turned @ mirror, truth)


@pytest.mark.parametrize("symbol", ["UNITY_EDITOR", "IN_A_GAME"])
def test_the_unity_scripts_of_two_maps_compile_together(tmp_path, symbol):
    maps = [Map(tmp_path, ["unity"], f"map{seed}", job_id=TITLE, seed=seed) for seed in (1, 2)]
    sources = [f"{map.stem}.unity.cs" for map in maps] + [ROOT / ".ci/bindings/UnityStandIn.cs"]
    options = ["-warn:4", "-warnaserror", "-target:library", f"-define:{symbol}", f"-out:{tmp_path}/kits.dll"]
    subprocess.run(["mcs", *options, *sources], check=True)
    assert (b"TreesByTile" in (tmp_path / "kits.dll").read_bytes()) == (symbol == "UNITY_EDITOR")


def read_exr(path):
    with OpenEXR.File(str(path)) as image:
        return image.channels()["RGB"].pixels.copy()


def in_godot_4(map, points):
    project = map.stem.parent
    (project / "points.json").write_text(json.dumps(points))
    (project / "project.godot").write_text('config_version=5\n[application]\nrun/main_scene="res://main.tscn"\n')
    scene = '[gd_scene format=3]\n[ext_resource type="Script" path="res://in_godot_4.gd" id="1"]\n'
    (project / "main.tscn").write_text(scene + '[node name="Main" type="Node3D"]\nscript = ExtResource("1")\n')
    shutil.copy(SCRIPTS / "in_godot_4.gd", project)
    for path in project.glob("*.exr"):
        read_exr(path).tofile(f"{path}.rgb")
    subprocess.run(["node", SCRIPTS / "in_godot_4.mjs", project], check=True, timeout=600)
    found = json.loads((project / "found.json").read_text())
    assert found["version"].startswith("4.6")
    return found


def test_godot_4_joins_tiles(tmp_path):
    map = Map(tmp_path, ["godot"], width=4097, height=5, world={"origin": [0, 0], "size": [8192, 8]})
    points, heights = map.probes()
    found = in_godot_4(map, points.tolist())
    assert len(np.unique(found["scene"]["Ground"], axis=0)) == map.heights.size
    assert np.abs(np.array(found["hits"], float) - heights).max() < 0.05


def test_godot_4_runs_its_kit(tmp_path):
    project = tmp_path / "project"
    project.mkdir()
    map, truth = Glen(project, ["godot"], pipeline=None), Glen(tmp_path, [], (257, 151), "truth", pipeline=None)
    points, heights = truth.probes()
    found, facts = in_godot_4(map, [*points.tolist(), [-301, 1500], [0, 2404]]), map.facts("godot")
    ground = np.array(found["scene"]["Ground"])
    assert len(ground) == truth.heights.size and (truth.at(truth.heights, ground[:, ::2]) == ground[:, 1]).all()
    assert found["hits"][-2:] == [None] * 2 and np.abs(np.array(found["hits"][:-2], float) - heights).max() < 0.05
    for scene, shift in [(found["scene"], [0, 0, 0]), (found["terrain_3d"]["scene"], facts["shift"])]:
        assert scene["count"] == 1
        truth.check_water(np.array(scene["Water"]) - shift)
        transforms = np.array(scene["transforms"])
        map.check_things(scene["names"], transforms[:, 3] - shift, transforms[:, :3].transpose(0, 2, 1), truth)

    # Two of the textures are plain red and blue.
    shares = truth.weights[:, :, 3:] / 255
    expected = truth.colors * (1 - shares.sum(axis=2, keepdims=True)) + shares @ [[255, 0, 0], [0, 0, 255]]
    seen = np.array(Image.open(project / "screen.png").convert("RGB"), float)[2::4, 2::4]
    is_dry, errors = np.isnan(truth.water[:-1, :-1]), np.abs(seen - expected[:-1, :-1]).max(axis=2)
    for where in (is_dry, *(is_dry & (shares[:-1, :-1, index] == 1) for index in range(2))):
        assert np.median(errors[where]) < 12

    pixels = [read_exr(map.path(f"godot.terrain3d_{part}.exr"))[:, :, 0] for part in ("height", "control")]
    pixels += [map.picture("godot.terrain3d_color.png").astype(np.uint8)]
    hashes = [hashlib.md5(base64.b64encode(own.tobytes())).hexdigest() for own in pixels]
    cell = (np.array(facts["imports"][0]["position"][::2]) / 8).tolist()
    assert found["terrain_3d"]["imports"] == [{"hashes": hashes, "cell": cell, "numbers": [256, 0, 1]}]


@pytest.mark.parametrize(
    ("cells", "origin", "size", "shift"),
    [
        ((257, 151), [-1024, -600], [2048, 1200], [0, 0]),
        ((257, 151), [-301, 1203], [2048, 1200], [-3, -3]),
        ((257, 151), [-301, 9e4], [2048, 1200], [-3, -90600]),
        ((8705, 9), [-4352, -4], [8704, 8], [0, 0]),
    ],
    ids=["centred", "between cells", "out of reach", "large"],
)
def test_terrain3d_by_its_rules(tmp_path, cells, origin, size, shift):
    textures = [{}, *({"mask": {"height": {"from": height, "falloff": 90}}} for height in (900, 1200))]
    exports = ["godot", "colors", {"kind": "splat", "textures": textures}]
    map = Map(tmp_path, exports, width=cells[0], height=cells[1], world={"origin": origin, "size": size})
    facts = json.loads(Path(f"{map.stem}.godot.kit.json").read_text())
    weights, colors = (np.array(Image.open(f"{map.stem}.{part}.png"), int) for part in ("splat0", "colors"))
    region, spacing, seen = facts["region_size"], facts["spacing"][0], np.zeros(map.heights.shape, int)
    assert facts["shift"][::2] == shift and region == (512 if cells[0] > 8192 else 256)
    for piece in facts["imports"]:
        stem, corner = f"{map.stem}.godot.{piece['prefix']}terrain3d_", np.array(piece["position"][::2]) / spacing
        heights, control = read_exr(stem + "height.exr")[:, :, 0], read_exr(stem + "control.exr")[:, :, 0].view("u4")
        ends = np.array([corner, corner + heights.shape[::-1]])
        assert (ends % region == 0).all() and np.abs(ends).max() <= 16 * region and max(heights.shape) <= 4096
        is_ground = control & 4 == 0
        places = (np.argwhere(is_ground)[:, ::-1] + corner) * spacing - shift
        own = tuple(((places - map.origin) / spacing).round().astype(int).T[::-1])
        seen[own] += 1
        assert (heights[is_ground] == map.heights[own]).all() and heights.min() >= map.heights.min()
        color = np.array(Image.open(stem + "color.png"))[is_ground]
        assert (color[:, :3] == colors[own]).all() and (color[:, 3] == 128).all()
        base, overlay, blend = (control[is_ground] >> bits & most for bits, most in [(27, 31), (22, 31), (14, 255)])
        assert ((np.eye(4)[base].T * (255 - blend) + np.eye(4)[overlay].T * blend).T == weights[own]).all()
    # A last cell that would be alone in a region is left out.
    assert (seen[:-1, :-1] == 1).all() and seen.max() == 1 and (weights.max(axis=(0, 1))[:3] == 255).all()


def test_the_default_things_are_thinned_for_an_editor(tmp_path):
    keys = {
        "width": 1025,
        "height": 1025,
        "world": {"size": [8000, 8000]},
        "pipeline": [{"stage": "flatten", "height": 5}],
    }
    maps = [Map(tmp_path, ["blender", *more], f"map{len(more)}", **keys) for more in ([], ["scatter"])]
    thinned, own = (Path(f"{map.stem}.blender.things.csv").read_text().count("\n") for map in maps)
    assert 50_000 < thinned < min(250_000, own / 2)
