// A patch's grid of vertices. The ring about it hangs down, as the map's walls or to close a close-up's cracks.

uniform ivec2 vertices;
out vec2 place;
out vec3 point;
out float wall;

void main() {
  ivec2 vertex = ivec2(gl_VertexID % (vertices.x + 2), gl_VertexID / (vertices.x + 2)) - 1;
  ivec2 inside = clamp(vertex, ivec2(0), vertices - 1);
  place = ownRectangle.xy + ownRectangle.zw * vec2(inside) / vec2(vertices - 1);
  float height = heightAt(ownHeights, ownRectangle, place), share = ownShare(place);
  if (share < 1.0) height = mix(heightAt(outerHeights, outerRectangle, place), height, share);
  height = max(height, sea);

  wall = float(vertex != inside && !isPlanet);
  point = isPlanet ? compassAt(place)[1] * (1.0 + height) : vec3(place.x, wall > 0.0 ? bottom : height, place.y);
  vec3 seen = (point - eye) * axes;
  float depth = (-seen.z * (depths.y + depths.x) - 2.0 * depths.x * depths.y) / (depths.y - depths.x);
  gl_Position = vec4(seen.xy / spread, depth, -seen.z);
}
