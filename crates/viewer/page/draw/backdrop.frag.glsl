// What lies behind the ground: the sky, a floor with the map's shadow on it, or space and a planet's air.

uniform bool isPlanet;
uniform vec2 halfSize;

in vec2 onScreen;
out vec4 pixel;

void main() {
  vec3 ray = normalize(axes * vec3(onScreen * spread, -1.0));
  float middle = 1.0 - 0.45 * dot(onScreen, onScreen);
  vec3 color;
  if (isPlanet) {
    vec3 nearest = eye - ray * dot(eye, ray);
    float air = exp(-28.0 * max(length(nearest) - 1.0, 0.0)) * clamp(0.5 + dot(normalize(nearest), sun), 0.05, 1.0);
    color = mix(vec3(0.02, 0.025, 0.045), vec3(0.045, 0.06, 0.1), middle) + vec3(0.25, 0.42, 0.75) * air;
  } else {
    color = mix(vec3(0.085, 0.105, 0.14), vec3(0.17, 0.21, 0.275), middle);
    color = mix(color, vec3(0.5, 0.6, 0.73), smoothstep(-0.3, 0.08, ray.y) * 0.85);
    if (ray.y < 0.0 && eye.y > bottom) {
      vec2 beyond = abs((eye.xz + ray.xz * (bottom - eye.y) / ray.y) / side + 0.02 * sun.xz) - halfSize;
      color *= 1.0 - 0.55 * exp(-22.0 * length(max(beyond, 0.0)));
    }
    if (outdoors > 0.0) {
      vec3 sky = skyOf(ray) * (1.0 + 0.9 * min(ray.y, 0.0)) + 4.0 * smoothstep(0.99988, 0.99996, dot(ray, sun));
      color = mix(color, toPixel(sky).rgb, outdoors);
    }
  }
  // A little noise hides the steps of so slow a gradient.
  pixel = vec4(color + fract(dot(gl_FragCoord.xy, vec2(0.7549, 0.5698))) / 255.0, 1.0);
}
