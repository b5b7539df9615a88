// One triangle that covers the target, behind all else.

layout(location = 0) in vec2 vertex;
out vec2 onScreen;

void main() {
  onScreen = vertex;
  gl_Position = vec4(vertex, 1.0, 1.0);
}
