// A block of a planet.

layout(location = 0) in vec3 vertex;
layout(location = 1) in vec3 block;

out vec2 cell;
out vec3 point;

void main() {
  cell = min(block.xy + vertex.xy * block.z, max(ownLastCell, 1.0));
  point = compassAt(cell)[1] * (1.0 + max(heightAt(ownHeights, cell), sea)) - eye;
  gl_Position = projected(point);
}
