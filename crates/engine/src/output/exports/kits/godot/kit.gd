@tool
extends Node3D
## Makes the ground, the water and the things of the files beside it, which have its name.

## The ground is cut into pieces of this many squares a side, so that those out of sight are not drawn.
const PIECE := 256
## Terrain3D's, to each side of the origin.
const REGIONS := 16
## A flag of the glTF import. Without it, vertices are rounded to 16 bits.
const KEEP_PRECISION := 64

## In the order of the kit's textures. Where one is missing, the ground has the map's colours.
@export var textures: Array[Texture2D] = []
## How wide a texture is, in metres.
@export var texture_size := 8.0
## In the order of the kit's things. Where one is missing, a plain shape stands in.
@export var models: Array[Mesh] = []
@export_tool_button("Make Scene") var make_button := make_scene
@export var terrain_3d: Node3D
@export_tool_button("Fill Terrain3D") var fill_button := fill_terrain_3d

var _facts: Dictionary


## Gives the ground with its collision, the water and the things. It needs no editor.
func build(has_ground := true) -> Node3D:
	_read_facts()
	var root := Node3D.new()
	root.name = _facts.name
	root.position = _vector(_facts.centre) + (Vector3.ZERO if has_ground else _vector(_facts.shift))
	if has_ground:
		var heights := _bytes("heights.f32").to_float32_array()
		for tile: Dictionary in _facts.tiles:
			_add_tile(root, tile, heights)
	if _facts.has_water:
		_add_water(root)
	_add_things(root)
	for node in root.find_children("*", "", true, false):
		node.owner = root
	return root


func make_scene() -> void:
	_keep(build())


func fill_terrain_3d() -> void:
	_read_facts()
	if terrain_3d == null or _facts.imports.is_empty():
		push_error("Choose a Terrain3D first." if terrain_3d == null else " ".join(_facts.notes))
		return
	terrain_3d.set("region_size", int(_facts.region_size))
	var spacing: float = _facts.vertex_spacing
	terrain_3d.set("vertex_spacing", spacing)
	for piece: Dictionary in _facts.imports:
		var images: Array[Image] = []
		for part: String in ["height", "control"]:
			var image := _floats(piece.prefix + "terrain3d_%s.exr" % part)
			image.convert(Image.FORMAT_RF)
			images.append(image)
		images.append(_picture(piece.prefix + "terrain3d_color.png"))
		var place := _vector(piece.position)
		# Half a cell in, so that rounding cannot put it in the region before; but it refuses all that passes its last region.
		for axis in 2:
			if place[2 * axis] / spacing + images[0].get_size()[axis] + 1 < REGIONS * _facts.region_size:
				place[2 * axis] += spacing / 2
		terrain_3d.get("data").import_images(images, place, 0.0, 1.0)
	_keep(build(false))


## A scene of its own is binary, and far smaller than the same in the text of the open one.
func _keep(root: Node3D) -> void:
	var scene := PackedScene.new()
	scene.pack(root)
	root.free()
	var error := ResourceSaver.save(scene, _path("scn"), ResourceSaver.FLAG_COMPRESS)
	if error != OK:
		push_error("Cannot save %s: %s" % [_path("scn"), error_string(error)])
		return
	for child in get_children():
		if child.scene_file_path == _path("scn"):
			remove_child(child)
			child.queue_free()
	var saved: PackedScene = ResourceLoader.load(_path("scn"), "", ResourceLoader.CACHE_MODE_REPLACE)
	var made := saved.instantiate()
	add_child(made, true)
	made.owner = owner if owner else self


func _add_tile(root: Node3D, tile: Dictionary, heights: PackedFloat32Array) -> void:
	var material := _material_of(tile)
	var cells := Rect2i(tile.corner[0], tile.corner[1], tile.cells[0], tile.cells[1])
	for top in range(cells.position.y, cells.end.y - 1, PIECE):
		for left in range(cells.position.x, cells.end.x - 1, PIECE):
			var piece := _piece(Rect2i(left, top, PIECE + 1, PIECE + 1).intersection(cells), cells, heights)
			piece.material_override = material
			root.add_child(piece, true)


func _piece(cells: Rect2i, tile: Rect2i, heights: PackedFloat32Array) -> MeshInstance3D:
	var width: int = _facts.cells[0]
	var depth: int = _facts.cells[1]
	var spacing: float = _facts.vertex_spacing
	var middle := Vector2(cells.position) + Vector2(cells.size - Vector2i.ONE) / 2
	var vertices := PackedVector3Array()
	var normals := PackedVector3Array()
	var uvs := PackedVector2Array()
	var indices := PackedInt32Array()
	var shape_heights := PackedFloat32Array()
	for row in range(cells.position.y, cells.end.y):
		var above := maxi(row - 1, 0)
		var below := mini(row + 1, depth - 1)
		for column in range(cells.position.x, cells.end.x):
			if row + 1 < cells.end.y and column + 1 < cells.end.x:
				var own := vertices.size()
				var under := own + cells.size.x
				indices.append_array([own, own + 1, under, own + 1, under + 1, under])
			var height := heights[row * width + column]
			var left := maxi(column - 1, 0)
			var right := mini(column + 1, width - 1)
			var across := (heights[row * width + left] - heights[row * width + right]) / (right - left)
			var down := (heights[above * width + column] - heights[below * width + column]) / (below - above)
			vertices.append(Vector3((column - middle.x) * spacing, height, (row - middle.y) * spacing))
			normals.append(Vector3(across, spacing, down).normalized())
			uvs.append((Vector2(column + 0.5, row + 0.5) - Vector2(tile.position)) / Vector2(tile.size))
			shape_heights.append(height / spacing)
	var piece := MeshInstance3D.new()
	piece.name = "Ground"
	piece.position = Vector3(middle.x - (width - 1) / 2.0, 0, middle.y - (depth - 1) / 2.0) * spacing
	piece.mesh = _mesh(vertices, normals, uvs, indices)
	# A shape's cells are one unit apart, and it can only be scaled evenly.
	var shape := HeightMapShape3D.new()
	shape.map_width = cells.size.x
	shape.map_depth = cells.size.y
	shape.map_data = shape_heights
	var collision := CollisionShape3D.new()
	collision.shape = shape
	collision.scale = Vector3.ONE * spacing
	var body := StaticBody3D.new()
	body.add_child(collision, true)
	piece.add_child(body, true)
	return piece


func _material_of(tile: Dictionary) -> ShaderMaterial:
	var maps := {"colors": _texture(tile.prefix + "colors.png")}
	var uniforms := "uniform sampler2D colors : source_color, filter_linear_mipmap_anisotropic, repeat_disable;\n"
	var mixing := ""
	for index in mini(textures.size(), _facts.textures.size()):
		if textures[index] == null:
			continue
		var splat := "splat%d" % floori(index / 3.0)
		if splat not in maps:
			maps[splat] = _texture(tile.prefix + splat + ".png")
			uniforms += "uniform sampler2D %s : repeat_disable;\n" % splat
		maps["texture%d" % index] = textures[index]
		uniforms += "uniform sampler2D texture%d : source_color, filter_linear_mipmap_anisotropic;\n" % index
		mixing += "\tALBEDO += (texture(texture%d, place).rgb - color) * texture(%s, UV)[%d];\n" % [index, splat, index % 3]
	var material := ShaderMaterial.new()
	material.shader = Shader.new()
	material.shader.code = """shader_type spatial;
%suniform float texture_size;
varying vec2 place;
void vertex() { place = (MODEL_MATRIX * vec4(VERTEX, 1.0)).xz / texture_size; }
void fragment() {
	vec3 color = texture(colors, UV).rgb;
	ALBEDO = color;
%s	ROUGHNESS = 0.9;
	SPECULAR = 0.1;
}
""" % [uniforms, mixing]
	material.set_shader_parameter("texture_size", texture_size)
	for map: String in maps:
		material.set_shader_parameter(map, maps[map])
	return material


func _add_water(root: Node3D) -> void:
	var state := GLTFState.new()
	GLTFDocument.new().append_from_buffer(_bytes("water.glb"), "", state, KEEP_PRECISION)
	var water := MeshInstance3D.new()
	water.name = "Water"
	water.mesh = state.get_meshes()[0].mesh.get_mesh()
	water.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	root.add_child(water, true)


func _add_things(root: Node3D) -> void:
	var transforms := _bytes("things.f32").to_float32_array()
	var first := 0
	for kind: int in _facts.things.size():
		var count: int = _facts.things[kind].count
		if count == 0:
			continue
		var things := MultiMeshInstance3D.new()
		things.name = _facts.things[kind].name
		things.multimesh = MultiMesh.new()
		things.multimesh.transform_format = MultiMesh.TRANSFORM_3D
		things.multimesh.mesh = models[kind] if kind < models.size() and models[kind] else _stand_in(_facts.stand_ins[kind])
		things.multimesh.instance_count = count
		things.multimesh.buffer = transforms.slice(12 * first, 12 * (first + count))
		first += count
		root.add_child(things, true)


func _stand_in(shape: Dictionary) -> Mesh:
	var surface := SurfaceTool.new()
	surface.begin(Mesh.PRIMITIVE_TRIANGLES)
	surface.set_smooth_group(-1)
	# Godot winds clockwise.
	for index in range(shape.triangles.size() - 1, -1, -1):
		surface.add_vertex(_vector(shape.vertices, 3 * int(shape.triangles[index])))
	surface.generate_normals()
	var material := StandardMaterial3D.new()
	material.albedo_color = Color.from_rgba8(shape.color[0], shape.color[1], shape.color[2])
	surface.set_material(material)
	return surface.commit()


func _mesh(vertices: PackedVector3Array, normals: PackedVector3Array, uvs: PackedVector2Array, indices: PackedInt32Array) -> Mesh:
	var arrays := []
	arrays.resize(Mesh.ARRAY_MAX)
	arrays[Mesh.ARRAY_VERTEX] = vertices
	arrays[Mesh.ARRAY_NORMAL] = normals
	arrays[Mesh.ARRAY_TEX_UV] = uvs
	arrays[Mesh.ARRAY_INDEX] = indices
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	return mesh


func _read_facts() -> void:
	_facts = JSON.parse_string(FileAccess.get_file_as_string(_path("kit.json")))


func _path(part: String) -> String:
	return get_script().resource_path.get_basename() + "." + part


func _bytes(part: String) -> PackedByteArray:
	return FileAccess.get_file_as_bytes(_path(part))


## Read from the file, so no setting of the import changes it.
func _picture(part: String) -> Image:
	var image := Image.new()
	image.load_png_from_buffer(_bytes(part))
	return image


func _floats(part: String) -> Image:
	return Image.load_from_file(ProjectSettings.globalize_path(_path(part)))


func _texture(part: String) -> Texture2D:
	var image := _picture(part)
	image.generate_mipmaps()
	return ImageTexture.create_from_image(image)


func _vector(numbers: Array, first := 0) -> Vector3:
	return Vector3(numbers[first], numbers[first + 1], numbers[first + 2])
