// One triangle that covers the target.

out vec2 onScreen;

void main() {
  onScreen = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
  gl_Position = vec4(onScreen, 0.0, 1.0);
}
