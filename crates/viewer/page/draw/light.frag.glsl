// For each cell of a patch: its normal's x and z, how much sun reaches it, and how much sky.

const int SUN_STEPS = 56;
const int SKY_DIRECTIONS = 6;

out vec4 pixel;

float quickHeight(sampler2D heights, vec4 rectangle, vec2 place) {
  return raised(textureLod(heights, (cellAt(heights, rectangle, place) + 0.5) / vec2(textureSize(heights, 0)), 0.0).r);
}

float surfaceAt(vec2 place) {
  vec2 share = (place - ownRectangle.xy) / ownRectangle.zw;
  if (share == clamp(share, 0.0, 1.0)) return max(quickHeight(ownHeights, ownRectangle, place), sea);
  return max(quickHeight(outerHeights, outerRectangle, place), sea);
}

// The steps grow, since far ground needs less care. A ray that only just clears the ground gives a soft edge.
float sunAt(vec2 place, float height, float cellSize) {
  vec2 ahead = normalize(sun.xz);
  float rise = sun.y / length(sun.xz), reach = 1.5 * cellSize, clearance = 1.0;
  float growth = pow(max(min((top - height) / rise, 1.5) / reach, 1.0), 1.0 / float(SUN_STEPS));
  for (int index = 0; index < SUN_STEPS; index++) {
    vec2 there = place + ahead * reach;
    if (height + rise * reach > top || any(greaterThan(abs(there), halfSize))) break;
    clearance = min(clearance, rise + (height - surfaceAt(there)) / reach);
    reach = max(reach * growth, reach + cellSize);
  }
  return smoothstep(-0.05, 0.05, clearance);
}

float skyAt(vec2 place, float height) {
  float hidden = 0.0;
  for (int direction = 0; direction < SKY_DIRECTIONS; direction++) {
    float horizon = 0.0, angle = 2.0 * PI * float(direction) / float(SKY_DIRECTIONS);
    for (float reach = 0.003; reach < 0.05; reach *= 3.5) {
      horizon = max(horizon, (surfaceAt(place + reach * vec2(cos(angle), sin(angle))) - height) / reach);
      angle += 0.35;
    }
    hidden += horizon * inversesqrt(1.0 + horizon * horizon);
  }
  return 1.0 - hidden / float(SKY_DIRECTIONS);
}

float ownHeight(ivec2 cell) {
  return raised(texelFetch(ownHeights, cell, 0).r);
}

void main() {
  ivec2 cell = ivec2(gl_FragCoord.xy), last = textureSize(ownHeights, 0) - 1;
  ivec2 low = max(cell - 1, 0), high = min(cell + 1, last);
  vec2 cellSize = ownRectangle.zw / vec2(max(last, 1)), place = ownRectangle.xy + vec2(cell) * cellSize;
  if (isPlanet) cellSize = vec2(2.0 * PI * max(length(compassAt(place)[1].xz), 0.02), PI) / vec2(max(last, 1));
  vec2 rise = vec2(
    ownHeight(ivec2(high.x, cell.y)) - ownHeight(ivec2(low.x, cell.y)),
    ownHeight(ivec2(cell.x, high.y)) - ownHeight(ivec2(cell.x, low.y))
  );
  vec2 slope = rise / (vec2(max(high - low, 1)) * cellSize), normal = -slope * inversesqrt(1.0 + dot(slope, slope));

  float height = max(ownHeight(cell), sea);
  vec2 open = isPlanet ? vec2(1.0) : vec2(sunAt(place, height, max(cellSize.x, cellSize.y)), skyAt(place, height));
  // The square root spends a byte's steps on gentle slopes, where they would show.
  pixel = vec4(0.5 + 0.5 * sign(normal) * sqrt(abs(normal)), open);
}
