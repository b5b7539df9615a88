"""Makes the ground, the water and the things of the files beside it, which have its name."""

import json
from pathlib import Path
from typing import Any

import bpy
import numpy as np

Facts = dict[str, Any]


def own_path() -> Path:
    # In the text editor, __file__ is not the file's path.
    text = getattr(bpy.context.space_data, "text", None)
    return Path(bpy.path.abspath(text.filepath) if text else __file__).resolve()


def beside(part: str) -> Path:
    return own_path().with_name(f"{own_path().stem}.{part}")


def add(name: str, mesh: Any, collection: Any, facts: Facts) -> Any:
    # Vertices are measured from the middle of the map, where a float has enough digits for them.
    own = bpy.data.objects.new(name, mesh)
    own.location = facts["centre"]
    collection.objects.link(own)
    return own


def new_mesh(name: str, vertices: Any, triangles: Any) -> Any:
    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(len(vertices))
    mesh.vertices.foreach_set("co", np.asarray(vertices, np.float32).ravel())
    corners = np.asarray(triangles, np.int32).ravel()
    mesh.loops.add(len(corners))
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.add(len(corners) // 3)
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, dtype=np.int32))
    mesh.update(calc_edges=True)
    return mesh


def add_material(mesh: Any, color: Any) -> tuple[Any, Any]:
    material = bpy.data.materials.new(mesh.name)
    if bpy.app.version < (5, 0):
        material.use_nodes = True
    shader = next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    material.diffuse_color = shader.inputs["Base Color"].default_value = [*(np.array(color) / 255) ** 2.2, 1]
    shader.inputs["Roughness"].default_value = 0.9
    shader.inputs["Specular IOR Level"].default_value = 0.1
    mesh.materials.append(material)
    return material.node_tree, shader


def make_ground(tile: Facts, collection: Any, facts: Facts) -> None:
    (left, top), (columns, rows), (width, height) = tile["corner"], tile["cells"], facts["cells"]
    own = np.s_[top : top + rows, left : left + columns]
    heights = np.memmap(beside("heights.f32"), "<f4", "r").reshape(height, width)[own]
    weights = np.memmap(beside("weights.u8"), np.uint8, "r").reshape(height, width, -1)[own]
    row, column = np.mgrid[:rows, :columns]
    xs = (left + column - (width - 1) / 2) * facts["spacing"][0]
    ys = ((height - 1) / 2 - top - row) * facts["spacing"][1]
    first = (row * columns + column)[:-1, :-1].reshape(-1, 1)
    corners = (first + np.array([0, columns, 1, 1, columns, columns + 1])).ravel()
    mesh = new_mesh(tile["prefix"] + "Ground", np.dstack([xs, ys, heights]).reshape(-1, 3), corners)
    mesh.shade_smooth()
    # Each vertex has the middle of its pixel.
    uvs = np.dstack([(column + 0.5) / columns, 1 - (row + 0.5) / rows]).reshape(-1, 2).astype(np.float32)
    mesh.uv_layers.new().uv.foreach_set("vector", uvs[corners].ravel())
    for index in range(len(facts["textures"])):
        shares = weights[:, :, index].ravel() / np.float32(255)
        mesh.attributes.new(f"weight{index}", "FLOAT", "POINT").data.foreach_set("value", shares)
    tree, shader = add_material(mesh, [120, 135, 95])
    colors = tree.nodes.new("ShaderNodeTexImage")
    colors.image = bpy.data.images.load(str(beside(tile["prefix"] + "colors.png")))
    colors.image.pack()
    colors.extension, colors.location = "EXTEND", (-500, 300)
    tree.links.new(colors.outputs["Color"], shader.inputs["Base Color"])
    add(mesh.name, mesh, collection, facts)


def make_water(collection: Any, facts: Facts) -> None:
    before = set(bpy.data.objects)
    bpy.ops.import_scene.gltf(filepath=str(beside("water.glb")))
    for imported in set(bpy.data.objects) - before:
        mesh = imported.data
        bpy.data.objects.remove(imported)
        add("Water", mesh, collection, facts)


def instancer_of(model: Any) -> Any:
    tree = bpy.data.node_groups.new(model.name, "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = ["NodeGroupInput", "GeometryNodeObjectInfo", "GeometryNodeInstanceOnPoints", "NodeGroupOutput"]
    source, info, instance, output, rotation, scale = nodes = [
        tree.nodes.new(kind) for kind in [*kinds, *["GeometryNodeInputNamedAttribute"] * 2]
    ]
    for node, place in zip(nodes, [(0, 0), (0, -100), (250, 0), (500, 0), (0, -350), (0, -500)], strict=True):
        node.location = place
    info.inputs["Object"].default_value = model
    for node, name, kind in [(rotation, "Rotation", "FLOAT_VECTOR"), (scale, "Scale", "FLOAT")]:
        node.data_type, node.inputs["Name"].default_value = kind, name.lower()
        tree.links.new(node.outputs["Attribute"], instance.inputs[name])
    tree.links.new(source.outputs[0], instance.inputs["Points"])
    tree.links.new(info.outputs["Geometry"], instance.inputs["Instance"])
    tree.links.new(instance.outputs[0], output.inputs[0])
    return tree


def make_things(collection: Any, facts: Facts) -> None:
    lines, first = beside("things.csv").read_text(encoding="utf-8").splitlines(), 1
    for kind, shape in zip(facts["things"], facts["stand_ins"], strict=True):
        name, own = kind["name"], lines[first : first + kind["count"]]
        first += len(own)
        if not own:
            continue
        x, y, z, yaw, scale, tilt = np.loadtxt(own, delimiter=",", usecols=range(1, 7), ndmin=2).T
        points = new_mesh(name, np.column_stack([x, y, z]) - facts["centre"], [])
        rotations = np.radians(np.column_stack([tilt, 0 * tilt, yaw]))
        points.attributes.new("rotation", "FLOAT_VECTOR", "POINT").data.foreach_set("vector", rotations.ravel())
        points.attributes.new("scale", "FLOAT", "POINT").data.foreach_set("value", scale.copy())
        upright = np.reshape(shape["vertices"], (-1, 3))[:, [0, 2, 1]] * [1, -1, 1]
        mesh = new_mesh(f"{name} stand-in", upright, shape["triangles"])
        mesh.shade_flat()
        add_material(mesh, shape["color"])
        modifier = add(name, points, collection, facts).modifiers.new("Things", "NODES")
        modifier.node_group = instancer_of(bpy.data.objects.new(mesh.name, mesh))


def main() -> None:
    facts = json.loads(beside("kit.json").read_text(encoding="utf-8"))
    collection = bpy.data.collections.new(facts["name"])
    bpy.context.scene.collection.children.link(collection)
    for tile in facts["tiles"]:
        make_ground(tile, collection, facts)
    if facts["has_water"]:
        make_water(collection, facts)
    make_things(collection, facts)
    views = [area.spaces[0] for screen in bpy.data.screens for area in screen.areas if area.type == "VIEW_3D"]
    for view in [*views, *bpy.data.cameras]:
        view.clip_end = max(view.clip_end, facts["clip_end"])
        # A depth buffer cannot tell water from ground over a much wider ratio.
        view.clip_start = max(view.clip_start, facts["clip_end"] / 1e5)


main()
