// A square of blades, which grow where the ground is grass.

// Its root in the square, from 0 to 1; a random number; and 1 at its tip.
layout(location = 0) in vec4 root;
layout(location = 1) in vec3 vertex;
// The square's corner, its side, and how far from the eye its blades end.
layout(location = 2) in vec4 square;

uniform sampler2D ownMaterials;
uniform vec4 mapCells;

out vec4 shaded;

void main() {
  vec2 place = square.xy + root.xy * square.z, cell = (place - ownCorner) / ownSpacing, uv = uvOf(ownColors, cell);
  vec3 foot = vec3(place, heightAt(ownHeights, max(cell, 0.0)) - eye.y).xzy;
  vec4 color = textureLod(ownColors, uv, 0.0), light = textureLod(ownLight, uv, 0.0);
  vec3 green = toLinear(color.rgb);
  float clumps = textureLod(noise, (eyeInNoise + place) / 16.0, 1.0).r, broad = textureLod(noise, (eyeInNoise + place) / 128.0, 1.0).r;
  float chance = 1.0 - dot(textureLod(ownMaterials, uv, 0.0), vec4(1.2, 1.2, 1.5, 3.0)) - 4.0 * color.a;
  // Where the colours say desert or ice, nothing grows.
  chance *= smoothstep(0.78, 0.95, green.g / green.r) * smoothstep(1.1, 1.5, green.g / green.b);
  bool isOnLand = foot.y + eye.y > sea && cell == clamp(cell, mapCells.xy, mapCells.zw);
  float size = float(isOnLand && root.z < chance) * (0.2 + 1.6 * clumps) * (1.0 - smoothstep(0.5, 1.0, length(foot) / square.w));
  vec3 point = foot + size * vertex * vec3(square.z / 4.0, 1.0, square.z / 4.0);
  green *= vec3(0.88, 0.73, 0.64) * (0.5 + 0.95 * root.w) * (1.0 + vec3(0.9, 0.45, 0.2) * (broad - 0.5 + 0.8 * (fract(37.0 * root.z) - 0.5)));
  shaded = toPixel(hazed(lit(green, normalOf(light), light.zw * openUnderThings(foot)), point));
  gl_Position = projected(point);
}
