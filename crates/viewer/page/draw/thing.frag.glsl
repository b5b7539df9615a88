// Noise makes leaves of a smooth crown, and frays its outline.

uniform bool isShadow;

in vec3 point, normal, ownNormal, grain;
in vec4 color;
in vec2 open;
out vec4 pixel;

void main() {
  vec3 weights = ownNormal * ownNormal * ownNormal * ownNormal, at = 0.3 * grain;
  vec4 own = mat3x4(texture(noise, at.yz), texture(noise, at.xz), texture(noise, at.xy)) * normalize(weights);
  own -= 0.5 * dot(normalize(weights), vec3(1.0));
  vec3 outward = normalize(normal);
  float leaves = color.a, facing = abs(dot(outward, normalize(point)));
  // From afar, gaps would be only specks.
  float gaps = -0.06 - 0.002 * length(point);
  if (!isShadow && leaves > 0.5 && 0.35 * own.r + 0.5 * own.a < max(0.25 - 0.65 * facing, gaps)) discard;
  vec3 rough = normalize(outward + mix(0.7 * own.gbg, 1.2 * own.gab, leaves) + 0.35 * leaves * sun);
  pixel = isShadow ? vec4(1.0) : toPixel(hazed(lit(color.rgb * max(1.0 + 0.8 * own.r + 0.7 * leaves * own.a, 0.2), rough, open), point));
}
