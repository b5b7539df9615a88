// A block of a patch. The ring about it hangs down, as the map's wall or to close the cracks between blocks.

// A column, a row, and 1 in the ring.
layout(location = 0) in vec3 vertex;
// Its first cell, and the cells from one vertex to the next.
layout(location = 1) in vec3 block;

// The first and the last cell of the map, and of a finer patch.
uniform vec4 mapCells, hole;

out vec2 cell;
out vec3 point;
out float wall;

void main() {
  cell = clamp(block.xy + vertex.xy * block.z, max(mapCells.xy, 0.0), min(mapCells.zw, max(ownLastCell, 1.0)));
  float height = max(heightAt(ownHeights, cell), sea);
  wall = vertex.z * float(any(lessThan(abs(cell.xyxy - mapCells), vec4(0.01))));
  // It runs on a little way under the finer patch, and then sinks out of sight. So no gap can open between them.
  bool isUnder = all(greaterThan(vec4(cell - hole.xy, hole.zw - cell), vec4(0.99 * block.z)));
  height -= vertex.z * 3.0 * block.z * max(ownSpacing.x, ownSpacing.y);
  height = wall > 0.0 || isUnder ? bottom : max(height, bottom);
  point = vec3(ownCorner + cell * ownSpacing, height - eye.y).xzy;
  gl_Position = projected(point);
}
