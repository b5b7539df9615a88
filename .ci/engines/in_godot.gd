# Follows the steps of docs/games/game-engines.md in Godot 3, and saves the heights at which rays from above hit.
# It runs in a project that holds points.json and the exports of "map". SOURCE is exr, f32 or glb.
extends SceneTree

const RAY_START = 10000.0

var frames: int = 0


func read_json(path: String):
	var file := File.new()
	file.open(path, File.READ)
	return parse_json(file.get_as_text())


func heights_of_exr() -> Array:
	var image := Image.new()
	image.load("map.exr")
	image.convert(Image.FORMAT_RF)
	return floats(image.get_data())


func heights_of_f32() -> Array:
	var file := File.new()
	file.open("map.f32", File.READ)
	return floats(file.get_buffer(file.get_len()))


func floats(bytes: PoolByteArray) -> Array:
	var stream := StreamPeerBuffer.new()
	stream.data_array = bytes
	var values := []
	while stream.get_available_bytes() > 0:
		values.append(stream.get_float())
	return values


func add_shape(heights: Array) -> void:
	var numbers: Dictionary = read_json("map.meta.json").godot
	var shape := HeightMapShape.new()
	shape.map_width = numbers.map_width
	shape.map_depth = numbers.map_depth
	var data := PoolRealArray()
	for height in heights:
		data.append(height * numbers.shape.height_factor)
	shape.map_data = data
	var node := CollisionShape.new()
	node.shape = shape
	var body := StaticBody.new()
	body.translation = Vector3(numbers.shape.position[0], numbers.shape.position[1], numbers.shape.position[2])
	body.scale = Vector3.ONE * numbers.shape.scale
	body.add_child(node)
	root.add_child(body)


func add_glb() -> void:
	var scene: Node = load("res://map.glb").instance()
	root.add_child(scene)
	scene.get_node("Terrain").create_trimesh_collision()


func _initialize() -> void:
	match OS.get_environment("SOURCE"):
		"exr":
			add_shape(heights_of_exr())
		"f32":
			add_shape(heights_of_f32())
		"glb":
			add_glb()


func _iteration(_delta: float) -> bool:
	# Bodies enter the physics world at its next step.
	frames += 1
	if frames != 3:
		return false
	var heights := []
	for point in read_json("points.json"):
		var from := Vector3(point[0], RAY_START, point[1])
		var hit := root.world.direct_space_state.intersect_ray(from, from + Vector3.DOWN * 2 * RAY_START)
		heights.append(hit.position.y if hit else null)
	var file := File.new()
	file.open("heights.json", File.WRITE)
	file.store_string(to_json(heights))
	file.close()
	quit()
	return true
