// Lights the land and the water. From close by, each material gets a grain, and water gets ripples and reflections.

const vec3 ROAD = vec3(0.36, 0.29, 0.19);
const int STEPS_OF_REFLECTION = 18;
// It turns a pattern, and keeps its period whole.
const mat2 TURN = mat2(3.0, 4.0, -4.0, 3.0);

// The ground under the water, and each cell's sand, rock, snow and road.
uniform sampler2D ownBed, ownMaterials;
uniform vec4 mapCells;
// Each is a place and a radius.
uniform vec3 starts[8];

in vec2 cell;
in vec3 point;
in float wall;
out vec4 pixel;

// About 0: a value, its slope along x and z, and how far it is from a crack. `period` is a power of two.
vec4 noiseAt(vec2 place, float period) {
  return texture(noise, place / period) - 0.5;
}

vec4 turnedNoiseAt(vec2 place, float period) {
  vec4 own = noiseAt(TURN * place, period);
  return vec4(own.r, own.gb * TURN / 5.0, own.a);
}

// The land that a ray from the water meets, or else the sky.
vec3 reflection(vec3 ray) {
  float reach = 2.0 * wideSpacing.x;
  for (int index = 0; index < STEPS_OF_REFLECTION; index++, reach *= 1.33) {
    vec3 there = point + ray * reach;
    vec2 uv = wideUv(there);
    if (uv != clamp(uv, 0.0, 1.0)) break;
    if (raised(textureLod(wideHeights, uv, 0.0).r) < there.y + eye.y) continue;
    vec4 light = textureLod(wideLight, uv, 2.0);
    return hazed(0.7 * lit(toLinear(textureLod(wideColors, uv, 2.0).rgb), normalOf(light), light.zw), there);
  }
  return skyOf(ray);
}

// The floor shows faintly through it.
vec3 water(vec3 color, vec3 floorNormal, vec2 ripples, vec2 open) {
  vec3 ray = normalize(point), normal = normalize(vec3(ripples.x, 1.0, ripples.y)), mirrored = reflect(ray, normal);
  mirrored.y = abs(mirrored.y);
  float mirror = 0.03 + mix(0.6, 0.8, outdoors) * power(1.0 - max(-dot(normal, ray), 0.0), 4.5);
  float glint = power(dot(normal, normalize(sun - ray)), mix(90.0, 700.0, outdoors)) * open.x;
  vec3 below = lit(color, normalize(vec3(0.0, 1.0, 0.0) + 0.12 * floorNormal), vec2(0.35 + 0.65 * open.x, open.y));
  vec3 above = outdoors > 0.0 ? mix(HORIZON, reflection(mirrored), outdoors) : HORIZON;
  return mix(below, above, mirror) + mix(0.12, 0.8, outdoors) * SUNLIGHT * glint;
}

vec3 shadeWall() {
  vec4 toEdges = abs(cell.xyxy - mapCells);
  vec2 toEdge = min(toEdges.xy, toEdges.zw), outward = sign(toEdges.xy - toEdges.zw);
  vec3 normal = toEdge.x < toEdge.y ? vec3(outward.x, 0.0, 0.0) : vec3(0.0, 0.0, outward.y);
  float height = point.y + eye.y, ground = heightAt(ownBed, cell), surface = max(heightAt(ownHeights, cell), sea);
  vec3 earth = vec3(0.15, 0.125, 0.105) * (0.55 + 0.45 * exp(-14.0 * max(ground - height, 0.0) / side));
  vec3 deep = mix(vec3(0.012, 0.04, 0.1), vec3(0.04, 0.16, 0.3), exp(-30.0 * max(surface - height, 0.0) / side));
  return (height > ground && ground < surface ? deep : earth) * (0.5 + 0.7 * max(dot(normal, sun), 0.0));
}

// From small to large. Each fades before it is so small that its period would show. `crag` is for rock.
struct Grain {
  vec4 fine, middle, broad, vast, crag;
};

Grain grainAt(float pixelSize, vec3 normal) {
  vec2 place = eyeInNoise + point.xz;
  vec4 shares = outdoors * (1.0 - smoothstep(0.3, 1.0, pixelSize / vec4(0.12, 0.6, 6.0, 50.0)));
  vec4 middle = shares.y * turnedNoiseAt(place, 64.0), broad = shares.z * noiseAt(place, 128.0);
  // A cliff would stretch a pattern that is laid on from above.
  vec2 onCliff = vec2(dot(place, vec2(0.75, 0.5)), 1.6 * (point.y + eye.y));
  vec4 cliff = shares.x * noiseAt(onCliff, 2.0) + shares.y * noiseAt(onCliff, 16.0) + shares.z * noiseAt(onCliff, 128.0);
  vec4 fine = shares.x * noiseAt(place, 2.0), crag = mix(cliff, fine + middle + broad, smoothstep(0.6, 0.85, normal.y));
  return Grain(fine, middle, broad, shares.w * turnedNoiseAt(place, 4096.0), crag);
}

vec3 shadeLand(vec3 color, vec4 materials, Grain grain, vec3 normal, vec2 open) {
  float road = materials.a, sand = max(materials.r, road), rock = materials.g * (1.0 - road), snow = materials.b * (1.0 - road);
  vec4 shares = vec4(max(1.0 - sand - rock - snow, 0.0), rock, sand, snow);
  float patches = grain.broad.r + grain.vast.r, small = grain.fine.r + grain.middle.r;
  // A map's colours are brighter and purer than the ground's.
  vec3 turf = 1.0 - (isGrey ? 0.0 : outdoors) * vec3(0.12, 0.27, 0.36) + vec3(0.95, 0.45, 0.25) * patches + 0.45 * small + 0.35 * grain.fine.a;
  vec3 stone = (1.0 + 0.8 * grain.crag.r + vec3(0.7, 0.55, 0.35) * patches) * (1.0 + 0.7 * min(grain.crag.a + 0.25, 0.0));
  vec3 grit = vec3(1.0 + 0.3 * (small + patches) + 0.3 * road * grain.fine.a);
  vec3 shade = mat4x3(turf, stone, grit, vec3(1.0)) * shares / dot(shares, vec4(1.0));
  vec2 bumps = 1.7 * rock * grain.crag.gb + dot(shares, vec4(0.45, 0.0, 0.3, 0.25)) * (grain.fine.gb + grain.middle.gb);
  return lit(mix(color, ROAD, road) * max(shade, 0.2), normalize(normal - vec3(bumps.x, 0.0, bumps.y)), open);
}

vec3 shadeWater(Paint paint, Grain grain, vec3 normal, vec2 open) {
  float depth = max(max(heightAt(ownHeights, cell), sea) - heightAt(ownBed, cell), 0.0);
  float near = isGrey ? 0.0 : outdoors, clear = near * exp(-depth / 0.7) * (1.0 - smoothstep(1.0, 4.0, ownSpacing.x));
  vec3 bed = vec3(0.15, 0.13, 0.08) * (1.0 + grain.fine.a + grain.middle.r);
  vec3 deep = paint.dry < 1.0 ? paint.sea * (1.0 - 0.4 * near) : mix(FRESH_WATER, vec3(0.015, 0.085, 0.14), near);
  vec2 ripples = (0.06 * grain.fine.gb + 0.1 * grain.middle.gb + 0.05 * grain.broad.gb) * (1.0 + 2.0 * grain.vast.r);
  return water(mix(deep, bed, 0.85 * clear), paint.dry < 1.0 ? normal : vec3(0.0), ripples, open);
}

void main() {
  // Textures are read before any branch that varies, so that they know their scale.
  vec2 steps = vec2(length(dFdx(cell)), length(dFdy(cell)));
  float cellsInPixel = max(steps.x, steps.y), pixelSize = cellsInPixel * ownSpacing.x;
  vec4 light = texture(ownLight, uvOf(ownLight, cell)), materials = vec4(0.0);
  vec3 normal = normalOf(light);
  Grain grain = Grain(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
  if (outdoors > 0.0 && !isGrey) grain = grainAt(min(steps.x, steps.y) * ownSpacing.x, normal);
  vec2 jitter = 1.6 * (grain.middle.gb + (ownSpacing.x > 3.0 ? grain.broad.gb : grain.fine.gb));
  if (!isGrey) materials = texture(ownMaterials, uvOf(ownMaterials, cell + 0.5 * jitter));
  materials.a = mix(smoothstep(0.3, 0.7, materials.a), materials.a, min(cellsInPixel, 1.0));
  Paint paint = paintAt(cell, cellsInPixel, jitter);
  if (wall > 0.0) {
    pixel = toPixel(hazed(shadeWall(), point));
    return;
  }

  vec2 open = light.zw * openUnderThings(point);
  vec3 seen = shadeLand(paint.land, materials, grain, normal, open);
  float dry = paint.dry * (1.0 - paint.fresh);
  if (dry < 1.0) seen = mix(shadeWater(paint, grain, normal, open), seen, dry);

  for (int player = 0; player < 8 && starts[player].z > 0.0; player++) {
    float fromRing = abs(distance(point.xz, starts[player].xy) - starts[player].z);
    seen = mix(vec3(0.95), seen, smoothstep(0.5, 1.5, fromRing / pixelSize));
  }
  pixel = toPixel(hazed(seen, point));
}
