// Stands before every shader. Lengths are world units, and a point is taken from the eye, so that a continent has room for
// a blade of grass.

const float PI = 3.14159265;
const vec3 SUNLIGHT = vec3(1.5, 1.36, 1.14);
const vec3 SKYLIGHT = vec3(0.3, 0.37, 0.5);

uniform bool hasWater;
uniform float datum, exaggeration, sea, top, bottom, side;
uniform vec3 sun, eye;
// The camera's: right, up and back.
uniform mat3 axes;
uniform vec2 spread, depths;

// The patch that is being drawn. Its corner is its first cell.
uniform vec2 ownCorner, ownSpacing, ownLastCell;
uniform sampler2D ownHeights, ownColors, ownLight;

float raised(float height) {
  return (height - datum) * exaggeration;
}

vec4 projected(vec3 point) {
  vec3 seen = point * axes;
  float depth = (-seen.z * (depths.y + depths.x) - 2.0 * depths.x * depths.y) / (depths.y - depths.x);
  return vec4(seen.xy / spread, depth, -seen.z);
}

// A planet's textures lack its last column, which is its first again.
ivec2 texelOf(ivec2 cell) {
  ivec2 size = textureSize(ownHeights, 0), inside = clamp(cell, ivec2(0), ivec2(ownLastCell));
  return ivec2(inside.x < size.x ? inside.x : 0, min(inside.y, size.y - 1));
}

ivec2 cornerOf(vec2 cell, int corner) {
  return texelOf(ivec2(cell) + ivec2(corner & 1, corner >> 1));
}

// Not every card can filter floats, so the four corners are mixed here.
vec4 cornerHeights(sampler2D heights, vec2 cell) {
  vec4 corners;
  for (int corner = 0; corner < 4; corner++) {
    corners[corner] = raised(texelFetch(heights, cornerOf(cell, corner), 0).r);
  }
  return corners;
}

vec4 cornerWeights(vec2 cell) {
  vec2 far = fract(cell), near = 1.0 - far;
  return vec4(near.x * near.y, far.x * near.y, near.x * far.y, far.x * far.y);
}

float heightAt(sampler2D heights, vec2 cell) {
  return dot(cornerHeights(heights, cell), cornerWeights(cell));
}

vec2 uvOf(sampler2D cells, vec2 cell) {
  return (cell + 0.5) / vec2(textureSize(cells, 0));
}

vec3 normalOf(vec4 light) {
  vec2 tilt = light.xy * 2.0 - 1.0;
  tilt *= abs(tilt);
  return normalize(vec3(tilt.x, sqrt(max(1.0 - dot(tilt, tilt), 1e-3)), tilt.y));
}

// On a planet: east, up and south.
mat3 compassAt(vec2 cell) {
  vec2 angles = (cell / max(ownLastCell, 1.0) - 0.5) * vec2(2.0 * PI, PI), sine = sin(angles), cosine = cos(angles);
  vec2 outward = vec2(sine.x, cosine.x);
  return mat3(
    vec3(cosine.x, 0.0, -sine.x),
    vec3(outward * cosine.y, -sine.y).xzy,
    vec3(outward * sine.y, cosine.y).xzy
  );
}

// `pow` has no defined value below 0.
float power(float base, float exponent) {
  return pow(max(base, 1e-9), exponent);
}

vec3 toLinear(vec3 color) {
  return pow(max(color, 1e-9), vec3(2.2));
}

// Snow in the sun is brighter than white, and is brought down gently.
vec4 toPixel(vec3 color) {
  color = min(color, 0.6) + 0.4 * (1.0 - exp(-max(color - 0.6, 0.0) / 0.4));
  return vec4(pow(max(color, 1e-9), vec3(1.0 / 2.2)), 1.0);
}
