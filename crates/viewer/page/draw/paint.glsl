// The colours of the land and the sea, with the overlay on them.

const vec3 FRESH_WATER = vec3(0.05, 0.2, 0.38);
// Land and sea without their colours.
const vec3 CLAY = vec3(0.52), SLATE = vec3(0.13, 0.19, 0.26);

uniform sampler2D ownOverlay, ramp;
uniform bool isGrey, hasClasses;

struct Paint {
  vec3 land, sea;
  // How much of the pixel is not sea, and how much of that is a river or a lake.
  float dry, fresh;
};

// `cellsInPixel` is how fast the cell changes, and `jitter` moves the land's colour, to fray its edges.
Paint paintAt(vec2 cell, float cellsInPixel, vec2 jitter) {
  vec4 color = texture(ownColors, uvOf(ownColors, cell + jitter));
  float cover = texture(ownColors, uvOf(ownColors, cell + 0.3 * jitter)).a;

  // Where the shore crosses a cell, each side takes the colours of its own corners, so that it is a sharp line.
  vec4 above = cornerHeights(ownHeights, cell) - sea, weights = cornerWeights(cell);
  vec4 isDry = vec4(greaterThan(above, vec4(0.0)));
  Paint paint = Paint(color.rgb, color.rgb, isDry.x, 0.0);
  if (isDry != isDry.xxxx) {
    mat4x3 corners;
    for (int corner = 0; corner < 4; corner++) corners[corner] = texelFetch(ownColors, cornerOf(cell, corner), 0).rgb;
    vec4 onLand = (weights + 1e-4) * isDry, atSea = weights + 1e-4 - onLand;
    paint.land = corners * onLand / dot(onLand, vec4(1.0));
    paint.sea = corners * atSea / dot(atSea, vec4(1.0));
    // A sea floor that lies at exactly the sea's level would put the shore on the cells' edges.
    float span = dot(abs(above), vec4(0.25)), height = dot(above - 0.1 * span * (1.0 - isDry), weights);
    paint.dry = clamp(0.5 + height / (2.0 * span * cellsInPixel + 1e-12), 0.0, 1.0);
  }

  float byte = textureLod(ownOverlay, uvOf(ownOverlay, hasClasses ? floor(cell + 0.5) : cell), 0.0).r;
  vec4 overlay = texelFetch(ramp, ivec2(byte * 255.0 + 0.5, 0), 0);
  paint.land = mix(isGrey ? CLAY : toLinear(paint.land), toLinear(overlay.rgb), overlay.a);
  paint.sea = mix(isGrey ? SLATE : toLinear(paint.sea), toLinear(overlay.rgb), overlay.a * (hasClasses ? 1.0 : 0.4));

  float crisp = clamp(cellsInPixel, 0.08, 1.0) * 0.45;
  if (hasWater && !isGrey) paint.fresh = smoothstep(0.45 - crisp, 0.45 + crisp, cover);
  return paint;
}
