extends Node3D
## Presses the buttons of a kit's script, and reports what the scene then holds.


## The web build can neither write to the project nor read an EXR. The test has put each one's RGB floats beside it.
class Kit:
	extends "res://map.godot.gd"

	func _path(part: String) -> String:
		return "user://map.scn" if part == "scn" else _own_path(part)

	func _own_path(part: String) -> String:
		var plain: Node3D = load("res://map.godot.gd").new()
		plain.queue_free()
		return plain._path(part)

	func _floats(part: String) -> Image:
		var size := _picture(part.replace("height.exr", "color.png").replace("control.exr", "color.png")).get_size()
		return Image.create_from_data(size.x, size.y, false, Image.FORMAT_RGBF, _bytes(part + ".rgb"))


## The web build takes no extension, so this only notes what Terrain3D would be given.
class Terrain3DStandIn:
	extends Node3D
	var region_size: int
	var vertex_spacing: float
	var data := self
	var imports := []

	func import_images(images: Array[Image], place: Vector3, offset: float, factor: float) -> void:
		var hashes := images.map(func(image: Image) -> String: return Marshalls.raw_to_base64(image.get_data()).md5_text())
		var cell := (place / vertex_spacing).floor()
		imports.append({"hashes": hashes, "cell": [cell.x, cell.z], "numbers": [region_size, offset, factor]})


func _ready() -> void:
	var kit := Kit.new()
	add_child(kit)
	var found := {"version": Engine.get_version_info().string}
	var terrain := Terrain3DStandIn.new()
	add_child(terrain)
	kit.terrain_3d = terrain
	kit.fill_button.call()
	found.terrain_3d = {"imports": terrain.imports, "scene": _contents(kit)}
	kit.textures = [null, null, null, _plain(Color.RED), _plain(Color.BLUE)]
	kit.make_button.call()
	found.scene = _contents(kit)
	_look_down(kit.get_child(0).global_position)
	await get_tree().physics_frame
	await get_tree().physics_frame
	found.hits = JSON.parse_string(FileAccess.get_file_as_string("res://points.json")).map(_height_of_collision)
	await RenderingServer.frame_post_draw
	await RenderingServer.frame_post_draw
	RenderingServer.render_loop_enabled = false
	JavaScriptBridge.get_interface("window").report(JSON.stringify(found, "", false, true))


func _contents(kit: Node3D) -> Dictionary:
	var found := {"count": kit.get_child_count(), "Ground": [], "Water": [], "names": [], "transforms": []}
	for node: Node3D in kit.get_child(0).get_children():
		if node is MultiMeshInstance3D:
			for index: int in node.multimesh.instance_count:
				var own: Transform3D = node.global_transform * node.multimesh.get_instance_transform(index)
				found.names.append(node.name)
				found.transforms.append([own.basis.x, own.basis.y, own.basis.z, own.origin].map(_numbers))
		else:
			var vertices: PackedVector3Array = node.global_transform * node.mesh.surface_get_arrays(0)[Mesh.ARRAY_VERTEX]
			found["Water" if node.name == &"Water" else "Ground"].append_array(Array(vertices).map(_numbers))
	return found


func _height_of_collision(place: Array) -> Variant:
	var ray := PhysicsRayQueryParameters3D.create(Vector3(place[0], 1900, place[1]), Vector3(place[0], -100, place[1]))
	var hit := get_world_3d().direct_space_state.intersect_ray(ray)
	return hit.position.y if hit else null


## A pixel is 2 m, and the light is white from all sides.
func _look_down(middle: Vector3) -> void:
	var camera := Camera3D.new()
	add_child(camera)
	camera.set_orthogonal(1200, 1, 3000)
	camera.look_at_from_position(middle + Vector3.UP * 2000, middle, Vector3.FORWARD)
	camera.environment = Environment.new()
	camera.environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	camera.environment.ambient_light_color = Color.WHITE


func _plain(color: Color) -> Texture2D:
	var image := Image.create_empty(4, 4, false, Image.FORMAT_RGB8)
	image.fill(color)
	return ImageTexture.create_from_image(image)


func _numbers(vector: Vector3) -> Array:
	return [vector.x, vector.y, vector.z]
