// Lights the land and the water, and lays the overlay on them.

const vec3 SUNLIGHT = vec3(1.5, 1.36, 1.14);
const vec3 SKYLIGHT = vec3(0.3, 0.37, 0.5);
const vec3 FRESH_WATER = vec3(0.05, 0.2, 0.38);
// Land and sea without their colours.
const vec3 CLAY = vec3(0.52), SLATE = vec3(0.13, 0.19, 0.26);

uniform sampler2D ownColors, ownLight, ownOverlay, outerColors, outerLight, outerOverlay, ramp;
uniform bool isGrey, hasClasses;
// Where a finer patch lies.
uniform vec4 hole;
// Each is a place and a radius.
uniform vec3 starts[8];

in vec2 place;
in vec3 point;
in float wall;
out vec4 pixel;

// How the place changes from pixel to pixel. It is taken before any branch.
vec2 stepRight, stepUp;

vec3 toLinear(vec3 color) {
  return pow(color, vec3(2.2));
}

vec3 lit(vec3 color, vec3 normal, vec3 up, vec2 open) {
  float day = isPlanet ? smoothstep(-0.12, 0.2, dot(up, sun)) : 1.0;
  float sky = (0.65 + 0.35 * dot(normal, up)) * open.y * (isPlanet ? 0.06 + 0.4 * day : 1.0);
  // Sunlit ground about it lights a shadow too.
  vec3 bounce = vec3(0.07, 0.06, 0.04) * (1.0 - open.y) * day;
  return color * (SUNLIGHT * (isPlanet ? 0.8 : 1.0) * max(dot(normal, sun), 0.0) * open.x * day + SKYLIGHT * sky + bounce);
}

// The floor shows faintly through it.
vec3 water(vec3 color, vec3 floorNormal, vec3 up, vec2 open) {
  vec3 toEye = normalize(eye - point);
  float mirror = 0.03 + 0.6 * pow(1.0 - clamp(dot(up, toEye), 0.0, 1.0), 5.0);
  float glint = pow(max(dot(up, normalize(toEye + sun)), 0.0), 90.0) * open.x;
  vec3 below = lit(color, normalize(up + 0.12 * floorNormal), up, vec2(0.35 + 0.65 * open.x, open.y));
  return mix(below, HAZE * (isPlanet ? 0.2 : 1.0), mirror) + 0.12 * SUNLIGHT * glint;
}

vec3 shade(sampler2D heights, sampler2D colors, sampler2D lights, sampler2D overlays, vec4 rectangle) {
  vec2 size = vec2(textureSize(heights, 0)), cell = cellAt(heights, rectangle, place), uv = (cell + 0.5) / size;
  vec2 right = stepRight / rectangle.zw, upward = stepUp / rectangle.zw;
  vec4 color = textureGrad(colors, uv, right, upward), light = textureGrad(lights, uv, right, upward);
  float cellsInPixel = max(length(right * size), length(upward * size));

  // Where the shore crosses a cell, each side takes the colours of its own corners, so that it is a sharp line.
  vec4 above = cornerHeights(heights, cell) - sea, weights = cornerWeights(cell);
  vec4 isDry = vec4(greaterThan(above, vec4(0.0)));
  vec3 landColor = color.rgb, seaColor = color.rgb;
  float dry = isDry.x;
  if (isDry != vec4(dry)) {
    mat4x3 corners;
    for (int corner = 0; corner < 4; corner++) {
      corners[corner] = texelFetch(colors, cornerOf(colors, cell, corner), 0).rgb;
    }
    vec4 onLand = (weights + 1e-4) * isDry, atSea = weights + 1e-4 - onLand;
    landColor = corners * onLand / dot(onLand, vec4(1.0));
    seaColor = corners * atSea / dot(atSea, vec4(1.0));
    // A sea floor that lies at exactly the sea's level would put the shore on the cells' edges.
    float span = dot(abs(above), vec4(0.25));
    dry = clamp(0.5 + dot(above - 0.1 * span * (1.0 - isDry), weights) / (2.0 * span * cellsInPixel + 1e-12), 0.0, 1.0);
  }

  vec2 tilt = light.xy * 2.0 - 1.0;
  tilt *= abs(tilt);
  mat3 compass = compassAt(place);
  vec3 up = compass[1], normal = compass * normalize(vec3(tilt.x, sqrt(max(1.0 - dot(tilt, tilt), 1e-3)), tilt.y));

  float byte = hasClasses ? texelFetch(overlays, ivec2(cell + 0.5), 0).r : textureLod(overlays, uv, 0.0).r;
  vec4 overlay = texelFetch(ramp, ivec2(byte * 255.0 + 0.5, 0), 0);
  landColor = mix(isGrey ? CLAY : toLinear(landColor), toLinear(overlay.rgb), overlay.a);
  seaColor = mix(isGrey ? SLATE : toLinear(seaColor), toLinear(overlay.rgb), overlay.a * (hasClasses ? 1.0 : 0.4));

  float crisp = clamp(cellsInPixel, 0.12, 1.0) * 0.45;
  float fresh = hasWater && !isGrey ? smoothstep(0.45 - crisp, 0.45 + crisp, color.a) : 0.0;
  vec3 land = mix(lit(landColor, normal, up, light.zw), water(FRESH_WATER, up, up, light.zw), fresh);
  return dry == 1.0 ? land : mix(water(seaColor, normal, up, light.zw), land, dry);
}

vec3 shadeWall() {
  vec2 toEdge = halfSize - abs(place);
  vec3 normal = toEdge.x < toEdge.y ? vec3(sign(place.x), 0.0, 0.0) : vec3(0.0, 0.0, sign(place.y));
  float ground = heightAt(ownHeights, ownRectangle, place);
  vec3 earth = vec3(0.15, 0.125, 0.105) * (0.55 + 0.45 * exp(-14.0 * max(ground - point.y, 0.0)));
  vec3 deep = mix(vec3(0.012, 0.04, 0.1), vec3(0.04, 0.16, 0.3), exp(-30.0 * max(sea - point.y, 0.0)));
  return (point.y > ground && ground < sea ? deep : earth) * (0.5 + 0.7 * max(dot(normal, sun), 0.0));
}

void main() {
  stepRight = dFdx(place);
  stepUp = dFdy(place);
  bool isWall = wall > 0.0 && any(lessThan(halfSize - abs(place), vec2(1e-6)));
  // The patches overlap a little, so that no crack shows.
  vec2 inHole = (place - hole.xy) / max(hole.zw, 1e-9);
  vec2 margin = 0.004 * step(1e-6, halfSize - abs(place) - 0.004 * hole.zw) - 1e-4;
  if (all(greaterThan(inHole, margin)) && all(lessThan(inHole, 1.0 - margin))) discard;

  float share = ownShare(place);
  vec3 color = isWall ? shadeWall() : shade(ownHeights, ownColors, ownLight, ownOverlay, ownRectangle);
  if (share < 1.0 && !isWall) {
    color = mix(shade(outerHeights, outerColors, outerLight, outerOverlay, outerRectangle), color, share);
  }

  float pixelSize = max(length(stepRight), length(stepUp));
  for (int player = 0; player < 8 && starts[player].z > 0.0; player++) {
    float fromRing = abs(distance(place, starts[player].xy) - starts[player].z);
    color = mix(vec3(0.95), color, smoothstep(0.5, 1.5, fromRing / pixelSize));
  }

  vec3 toEye = normalize(eye - point), up = normalize(point);
  float air = isPlanet
    ? 0.5 * pow(1.0 - clamp(dot(up, toEye), 0.0, 1.0), 3.0) * clamp(0.3 + dot(up, sun), 0.0, 1.0)
    : 0.3 * (1.0 - exp(-0.9 * distance(eye, point))) * pow(1.0 - abs(toEye.y), 3.0) * float(!isWall);
  color = mix(color, isPlanet ? vec3(0.15, 0.35, 0.85) : HAZE, air);
  // Snow in the sun is brighter than white, and is brought down gently.
  color = min(color, 0.6) + 0.4 * (1.0 - exp(-max(color - 0.6, 0.0) / 0.4));
  pixel = vec4(pow(color, vec3(1.0 / 2.2)), 1.0);
}
