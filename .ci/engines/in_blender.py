"""Follows the steps of docs/games/game-engines.md in Blender, and saves what it then holds.

Usage: python in_blender.py displace|glb|render|kit STEM...
"""

import json
import math
import runpy
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy as np


def displace(stem: str) -> None:
    numbers = json.loads(Path(f"{stem}.meta.json").read_text())["blender"]
    across, down = numbers["subdivisions"]
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=across, y_subdivisions=down, size=1, location=numbers["location"])
    bpy.context.object.scale = numbers["scale"]
    texture = bpy.data.textures.new("heights", "IMAGE")
    texture.image = bpy.data.images.load(f"{stem}.png")
    texture.image.colorspace_settings.name = "Non-Color"
    texture.extension, texture.use_interpolation = "EXTEND", False
    texture.crop_min_x, texture.crop_min_y = numbers["crop"]["minimum"]
    texture.crop_max_x, texture.crop_max_y = numbers["crop"]["maximum"]
    modifier = bpy.context.object.modifiers.new("heights", "DISPLACE")
    modifier.texture, modifier.texture_coords, modifier.direction = texture, "UV", "Z"
    modifier.mid_level, modifier.strength = 0, numbers["strength"]
    save_vertices(stem)


def glb(stem: str) -> None:
    bpy.ops.import_scene.gltf(filepath=f"{stem}.glb")
    save_vertices(stem)


def run_in_text_editor(path: str) -> None:
    area = bpy.context.window.screen.areas[0]
    area.type = "TEXT_EDITOR"
    area.spaces.active.text = bpy.data.texts.load(path)
    with bpy.context.temp_override(area=area):
        bpy.ops.text.run_script()


def kit(stem: str) -> None:
    """The script finds its files in one way under Run Script, and in another under --python. A kit of tiles tries the second."""
    if len(json.loads(Path(f"{stem}.blender.kit.json").read_text())["tiles"]) == 1:
        run_in_text_editor(f"{stem}.blender.py")
    else:
        runpy.run_path(f"{stem}.blender.py", run_name="__main__")
    found: dict[str, Any] = {"ground": [], "weights": [], "colors": [], "water": [], "names": [], "transforms": []}
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        own = instance.object
        if instance.is_instance:
            found["names"].append(instance.parent.name)
            found["transforms"].append(np.array(instance.matrix_world))
        elif own.name == "Water":
            found["water"] = vertices_of(own)
        elif "Ground" in own.name:
            assert all(face.normal.z > 0 for face in own.data.polygons)
            found["ground"].extend(vertices_of(own))
            weights = [each.data for each in own.data.attributes if each.name.startswith("weight")]
            found["weights"].extend(zip(*([each.value for each in data] for data in weights), strict=True))
            found["colors"].extend(colors_of(own.data))
    np.savez(f"{stem}.npz", title=bpy.context.scene.collection.children[0].name, **found)


def colors_of(mesh: Any) -> Any:
    """The pixel that each vertex's UV points at."""
    [image] = [node.image for node in mesh.materials[0].node_tree.nodes if node.type == "TEX_IMAGE"]
    uvs = np.empty((len(mesh.vertices), 2))
    uvs[[loop.vertex_index for loop in mesh.loops]] = [each.vector for each in mesh.uv_layers[0].uv]
    columns, rows = (uvs * image.size).astype(int).T
    return np.reshape(image.pixels[:], (image.size[1], image.size[0], 4))[rows, columns, :3] * 255


def vertices_of(own: Any) -> Any:
    local = np.empty(3 * len(own.data.vertices), "f4")
    own.data.vertices.foreach_get("co", local)
    matrix = np.array(own.matrix_world, "f8")
    return local.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]


def save_vertices(stem: str) -> None:
    [terrain] = bpy.context.evaluated_depsgraph_get().objects
    np.save(f"{stem}.npy", vertices_of(terrain))


def render(stem: str) -> None:
    """From straight above, under a low sun in the north-west that casts no shadow."""
    bpy.ops.import_scene.gltf(filepath=f"{stem}.glb")
    scene, [terrain] = bpy.context.scene, bpy.context.scene.objects
    terrain.visible_shadow, side = False, max(terrain.dimensions)
    bpy.ops.object.light_add(type="SUN", rotation=(-math.pi / 5, -math.pi / 6, 0))
    bpy.context.object.data.energy = 3
    bpy.ops.object.camera_add(location=(0, 0, side))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale, scene.camera.data.clip_end = "ORTHO", side, 2 * side
    scene.render.engine, scene.render.filepath = "CYCLES", f"{stem}.render.png"
    scene.render.resolution_x = scene.render.resolution_y = 384
    scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.use_denoising = 8, 0, False
    scene.view_settings.view_transform = "Standard"
    bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    for own_stem in sys.argv[2:]:
        bpy.ops.wm.read_factory_settings(use_empty=True)
        {"displace": displace, "glb": glb, "render": render, "kit": kit}[sys.argv[1]](own_stem)
