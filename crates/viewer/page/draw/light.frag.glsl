// For each cell of a patch: its normal's x and z, how much sun reaches it, and how much sky. A patch looks only a short way
// for what shades it, and takes the rest from the coarser patch about it.

const int SUN_STEPS = 56;
const int SKY_DIRECTIONS = 6;
// In cells: what is further off is passed on to a finer patch.
const float FAR = 16.0;

uniform bool isPlanet, hasOuter;
// The outer patch's cell at this one's corner, and its cells to one of these.
uniform vec2 cornerInOuter, outerCellsInCell;
uniform sampler2D outerLight, outerFarSun;

layout(location = 0) out vec4 light;
layout(location = 1) out vec4 farSun;

float surfaceAt(vec2 cell) {
  return max(raised(textureLod(ownHeights, uvOf(ownHeights, cell), 0.0).r), sea);
}

// In all, and past what is far alone. The steps grow, since far ground needs less care. A ray that only just clears the
// ground gives a soft edge.
vec2 sunAt(vec2 cell, float height, float cellSize) {
  vec2 ahead = normalize(sun.xz) / ownSpacing, clearance = vec2(1.0);
  float rise = sun.y / length(sun.xz), reach = 1.5 * cellSize;
  float most = hasOuter ? FAR * cellSize / outerCellsInCell.x : min((top - height) / rise, 1.5 * side);
  float growth = max(power(most / reach, 1.0 / float(SUN_STEPS)), hasOuter ? 1.15 : 1.0);
  for (int index = 0; index < SUN_STEPS && reach <= most; index++) {
    vec2 there = cell + ahead * reach;
    if (there != clamp(there, vec2(0.0), ownLastCell)) break;
    float own = rise + (height - surfaceAt(there)) / reach;
    clearance = min(clearance, vec2(own, reach < FAR * cellSize ? 1.0 : own));
    reach = max(reach * growth, reach + cellSize);
  }
  return smoothstep(-0.05, 0.05, clearance);
}

float skyAt(vec2 cell, float height, float nearest) {
  float hidden = 0.0;
  for (int direction = 0; direction < SKY_DIRECTIONS; direction++) {
    float horizon = 0.0, angle = 2.0 * PI * float(direction) / float(SKY_DIRECTIONS);
    for (float reach = nearest; reach < (hasOuter ? 4.0 : 13.0) * nearest; reach *= 3.5) {
      horizon = max(horizon, (surfaceAt(cell + reach * vec2(cos(angle), sin(angle)) / ownSpacing) - height) / reach);
      angle += 0.35;
    }
    hidden += horizon * inversesqrt(1.0 + horizon * horizon);
  }
  return 1.0 - hidden / float(SKY_DIRECTIONS);
}

float ownHeight(vec2 cell) {
  return raised(texelFetch(ownHeights, texelOf(ivec2(cell)), 0).r);
}

void main() {
  vec2 cell = floor(gl_FragCoord.xy), low = max(cell - 1.0, 0.0), high = min(cell + 1.0, ownLastCell), spacing = ownSpacing;
  if (isPlanet) spacing = vec2(2.0 * PI * max(length(compassAt(cell)[1].xz), 0.02), PI) / max(ownLastCell, 1.0);
  vec2 rise = vec2(
    ownHeight(vec2(high.x, cell.y)) - ownHeight(vec2(low.x, cell.y)),
    ownHeight(vec2(cell.x, high.y)) - ownHeight(vec2(cell.x, low.y))
  );
  vec2 slope = rise / (max(high - low, 1.0) * spacing), normal = -slope * inversesqrt(1.0 + dot(slope, slope));

  float height = max(ownHeight(cell), sea), cellSize = max(spacing.x, spacing.y);
  vec3 open = vec3(1.0);
  if (!isPlanet) open = vec3(sunAt(cell, height, cellSize), skyAt(cell, height, hasOuter ? 3.0 * cellSize : 0.003 * side));
  if (hasOuter) {
    vec2 uv = uvOf(outerLight, cornerInOuter + cell * outerCellsInCell), outer = textureLod(outerLight, uv, 0.0).zw;
    open = min(open, vec3(textureLod(outerFarSun, uv, 0.0).rr, outer.y));
    // At its rim it cannot see what is near, and must match the outer patch.
    vec2 toRim = min(cell, ownLastCell - cell);
    open.xz = mix(outer, open.xz, smoothstep(0.0, 2.0 * FAR, min(toRim.x, toRim.y)));
  }
  // The square root spends a byte's steps on gentle slopes, where they would show.
  light = vec4(0.5 + 0.5 * sign(normal) * sqrt(abs(normal)), open.xz);
  farSun = open.yyyy;
}
