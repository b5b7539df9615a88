"""Follows the steps of docs/game-engines.md in Blender, and saves what it then holds.

Usage: python in_blender.py displace|glb|render STEM...
"""

import json
import math
import sys
from pathlib import Path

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


def save_vertices(stem: str) -> None:
    [terrain] = bpy.context.evaluated_depsgraph_get().objects
    local = np.empty(3 * len(terrain.data.vertices), "f4")
    terrain.data.vertices.foreach_get("co", local)
    matrix = np.array(terrain.matrix_world, "f8")
    np.save(f"{stem}.npy", local.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3])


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
        {"displace": displace, "glb": glb, "render": render}[sys.argv[1]](own_stem)
