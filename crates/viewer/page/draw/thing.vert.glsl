// A tree, a bush or a rock; or its shadow, seen from above.

layout(location = 0) in vec3 vertex;
layout(location = 1) in vec3 vertexNormal;
// Its alpha is 1 on leaves.
layout(location = 2) in vec4 vertexColor;
// From the eye, or from the corner of the shadows.
layout(location = 3) in vec3 foot;
// Yaw, scale and tilt.
layout(location = 4) in vec3 stance;

// For shadows: how far one falls for each unit of height.
uniform bool isShadow;
uniform vec2 fall;

out vec3 point, normal, ownNormal, grain;
out vec4 color;
out vec2 open;

void main() {
  vec2 sine = sin(radians(stance.xz)), cosine = cos(radians(stance.xz));
  mat3 yaw = mat3(cosine.x, 0.0, -sine.x, 0.0, 1.0, 0.0, sine.x, 0.0, cosine.x);
  mat3 turn = yaw * mat3(1.0, 0.0, 0.0, 0.0, cosine.y, sine.y, 0.0, -sine.y, cosine.y);
  // The yaw is as good as a random number.
  vec2 chance = fract(stance.x * vec2(7.31, 3.17)) - 0.5;
  vec3 own = turn * vertex * stance.y * vec3(1.0, 1.0 + 0.3 * chance.y, 1.0);
  point = foot + own;
  normal = turn * vertexNormal;
  ownNormal = vertexNormal;
  grain = vertex + stance.x;
  color = vertexColor * vec4(1.0 + chance.x * mix(vec3(0.3), vec3(0.9, 0.5, 0.2), vertexColor.a), 1.0);
  // Stone and bark take on something of the ground.
  color.rgb = mix(color.rgb, 0.7 * toLinear(textureLod(wideColors, wideUv(foot), 0.0).rgb), 0.3 * (1.0 - color.a));
  open = textureLod(wideLight, wideUv(foot), 0.0).zw;
  // Neighbours shade its lower parts.
  if (!isShadow) open *= mix(openUnderThings(foot + 4.0 * sun), vec2(1.0), smoothstep(0.5, 8.0, own.y));
  gl_Position = isShadow ? vec4((point.xz + fall * max(own.y, 0.0)) / sideOfShadows * 2.0 - 1.0, 0.0, 1.0) : projected(point);
}
