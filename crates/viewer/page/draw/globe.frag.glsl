// Lights a planet, and lays its air over it.

in vec2 cell;
in vec3 point;
out vec4 pixel;

vec3 lit(vec3 color, vec3 normal, vec3 up) {
  float day = smoothstep(-0.12, 0.2, dot(up, sun)), sky = (0.65 + 0.35 * dot(normal, up)) * (0.06 + 0.4 * day);
  return color * (0.8 * SUNLIGHT * max(dot(normal, sun), 0.0) * day + SKYLIGHT * sky);
}

void main() {
  Paint paint = paintAt(cell, max(length(dFdx(cell)), length(dFdy(cell))), vec2(0.0));
  mat3 compass = compassAt(cell);
  vec3 up = compass[1], normal = compass * normalOf(texture(ownLight, uvOf(ownLight, cell))), toEye = -normalize(point);
  vec3 glint = 0.12 * SUNLIGHT * power(dot(up, normalize(toEye + sun)), 90.0);
  vec3 color = mix(lit(paint.sea, normalize(up + 0.12 * normal), up) + glint, lit(paint.land, normal, up), paint.dry);
  float air = 0.5 * power(1.0 - max(dot(up, toEye), 0.0), 3.0) * clamp(0.3 + dot(up, sun), 0.0, 1.0);
  pixel = toPixel(mix(color, vec3(0.15, 0.35, 0.85), air));
}
