// The sky, the air, and the light on whatever stands in them.

const vec3 ZENITH = vec3(0.09, 0.23, 0.6), HORIZON = vec3(0.5, 0.63, 0.8);
// Over this height the air thins by a factor of e.
const float AIR_HEIGHT = 3000.0;

// From 0, for a map on a table, to 1 for a place to stand in.
uniform float outdoors;
uniform sampler2D noise, shadows;
// The eye's place within a square in which all noise repeats, and in the one that `shadows` covers.
uniform vec2 eyeInNoise, eyeInShadows;
uniform float sideOfShadows, growth;
// A patch that reaches as far as things and reflections do.
uniform vec2 wideCorner, wideSpacing;
uniform sampler2D wideHeights, wideColors, wideLight;

vec2 wideUv(vec3 point) {
  return uvOf(wideHeights, (point.xz - wideCorner) / wideSpacing);
}

vec3 hazeOf(vec3 ray) {
  return HORIZON + outdoors * vec3(0.42, 0.3, 0.12) * power(dot(ray, sun), 6.0);
}

vec3 skyOf(vec3 ray) {
  vec3 color = mix(ZENITH, hazeOf(ray), power(1.0 - max(ray.y, 0.0), 5.0)) + 0.3 * power(dot(ray, sun), 60.0);
  vec2 uv = 0.085 * ray.xz / (max(ray.y, 0.0) + 0.09);
  float cloud = textureLod(noise, uv, 0.0).r + 0.2 * (textureLod(noise, 3.7 * uv, 0.0).r - 0.5);
  float sunward = textureLod(noise, uv + 0.012 * sun.xz, 1.0).r;
  vec3 white = mix(vec3(1.1, 1.06, 1.0), vec3(0.56, 0.61, 0.72), smoothstep(0.5, 0.85, sunward));
  return mix(color, white, 0.92 * smoothstep(0.54, 0.72, cloud) * smoothstep(0.0, 0.18, ray.y));
}

vec3 hazed(vec3 color, vec3 point) {
  float low = max(min(eye.y, eye.y + point.y), 0.0) / AIR_HEIGHT, climb = abs(point.y) / AIR_HEIGHT + 0.01;
  float air = length(point) * exp(-low) * (1.0 - exp(-climb)) / climb / clamp(6.0 * side, 12e3, 50e3);
  // Seen from above, true haze would only dull the map.
  vec3 ray = normalize(point);
  air *= 1.0 - 0.75 * smoothstep(0.15, 0.5, -ray.y);
  return mix(color, hazeOf(ray), (1.0 - exp(-air * vec3(0.75, 0.92, 1.25))) * mix(0.1, 1.0, outdoors));
}

// How much of the sun and of the sky things leave.
vec2 openUnderThings(vec3 point) {
  vec2 uv = eyeInShadows + point.xz / sideOfShadows, toEdge = min(uv, 1.0 - uv);
  float cover = growth * smoothstep(0.0, 0.08, min(toEdge.x, toEdge.y));
  if (cover == 0.0) return vec2(1.0);
  return 1.0 - cover * vec2(0.88, 0.45) * vec2(textureLod(shadows, uv, 0.4).r, textureLod(shadows, uv, 3.0).g);
}

// `open` is how much of the sun and of the sky reaches it.
vec3 lit(vec3 color, vec3 normal, vec2 open) {
  // Sunlit ground about it lights a shadow too.
  vec3 bounce = vec3(0.07, 0.06, 0.04) * (1.0 - open.y + outdoors);
  vec3 light = SUNLIGHT * max(dot(normal, sun), 0.0) * open.x + SKYLIGHT * (0.65 + 0.35 * normal.y) * open.y + bounce;
  return color * light * (1.0 + 0.15 * outdoors);
}
