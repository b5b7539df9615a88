// Stands before every shader. Lengths are in the space of landscape.js, and a place is an x and a z there.

const float PI = 3.14159265;
const vec3 HAZE = vec3(0.42, 0.53, 0.68);

uniform bool isPlanet, hasWater;
uniform float datum, heightScale, sea, top, bottom;
uniform vec2 halfSize;
uniform vec3 sun, eye;
// The camera's: right, up and back.
uniform mat3 axes;
uniform vec2 spread, depths;

// The patch that is being drawn, and a coarser one about it. A rectangle is a first cell and a size.
uniform vec4 ownRectangle, outerRectangle;
uniform sampler2D ownHeights, outerHeights;

float raised(float height) {
  return (height - datum) * heightScale;
}

vec2 cellAt(sampler2D cells, vec4 rectangle, vec2 place) {
  return clamp((place - rectangle.xy) / rectangle.zw, 0.0, 1.0) * vec2(textureSize(cells, 0) - 1);
}

ivec2 cornerOf(sampler2D cells, vec2 cell, int corner) {
  return min(ivec2(cell) + ivec2(corner & 1, corner >> 1), textureSize(cells, 0) - 1);
}

// Not every card can filter floats, so the four corners are mixed here.
vec4 cornerHeights(sampler2D heights, vec2 cell) {
  vec4 corners;
  for (int corner = 0; corner < 4; corner++) {
    corners[corner] = raised(texelFetch(heights, cornerOf(heights, cell, corner), 0).r);
  }
  return corners;
}

vec4 cornerWeights(vec2 cell) {
  vec2 far = fract(cell), near = 1.0 - far;
  return vec4(near.x * near.y, far.x * near.y, near.x * far.y, far.x * far.y);
}

float heightAt(sampler2D heights, vec4 rectangle, vec2 place) {
  vec2 cell = cellAt(heights, rectangle, place);
  return dot(cornerHeights(heights, cell), cornerWeights(cell));
}

// A close-up fades into the patch about it, except where it ends with the map.
float ownShare(vec2 place) {
  vec4 inside = vec4(place - ownRectangle.xy, ownRectangle.xy + ownRectangle.zw - place) / ownRectangle.zwzw;
  vec2 before = ownRectangle.xy - outerRectangle.xy;
  vec4 beyond = vec4(before, outerRectangle.zw - ownRectangle.zw - before);
  inside += step(beyond, vec4(1e-6));
  return smoothstep(0.0, 0.08, min(min(inside.x, inside.y), min(inside.z, inside.w)));
}

// On a planet: east, up and south.
mat3 compassAt(vec2 place) {
  if (!isPlanet) return mat3(1.0);
  vec2 angles = place / halfSize * vec2(PI, PI / 2.0), sine = sin(angles), cosine = cos(angles);
  vec2 outward = vec2(sine.x, cosine.x);
  return mat3(
    vec3(cosine.x, 0.0, -sine.x),
    vec3(outward * cosine.y, -sine.y).xzy,
    vec3(outward * sine.y, cosine.y).xzy
  );
}
