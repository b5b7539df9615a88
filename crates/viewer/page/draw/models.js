// Simple trees, bushes, rocks and grass, in metres.

import { randomFrom } from "./noise.js";
import { along, unit } from "./vector.js";

/** @typedef {{ point: number[], normal: number[], color: number[] }} Vertex */
/** @typedef {{ vertices: Vertex[], indices: number[] }} Part */

/** Linear. The last number is 1 for leaves. */
const [BARK, NEEDLES, LEAVES, TWIGS, STONE] = [
  [0.1, 0.07, 0.045, 0],
  [0.035, 0.085, 0.035, 1],
  [0.075, 0.15, 0.03, 1],
  [0.085, 0.13, 0.035, 1],
  [0.2, 0.19, 0.175, 0],
];
const BLADES_IN_A_SQUARE = 5000;
const random = randomFrom(3);

/**
 * A shape that is turned about the upright.
 * @param {number[]} foot
 * @param {number[][]} rings From the bottom up, each a height, a radius, how far its normal points up, and a brightness.
 * @param {{ sides: number, color: number[], jags?: number }} look
 * @returns {Part}
 */
function turned(foot, rings, { sides, color, jags = 0 }) {
  const start = 7 * random();
  const vertices = rings.flatMap(([height, radius, up, brightness]) =>
    Array.from({ length: sides }, (_, side) => {
      const [angle, jag] = [start + (2 * Math.PI * side) / sides, jags * radius * (random() - 0.5 + (side % 2) - 0.5)];
      const [x, z] = [Math.sin(angle), Math.cos(angle)];
      return {
        point: along(foot, [x * (radius + jag), height - 0.6 * jag, z * (radius + jag)], 1),
        normal: unit([x, up, z]),
        color: color.map((part, channel) => (channel < 3 ? part * brightness : part)),
      };
    }),
  );
  const indices = vertices.slice(sides).flatMap((_, corner) => {
    const [next, ring] = [corner - (corner % sides) + ((corner + 1) % sides), Math.floor(corner / sides)];
    return [
      ...(rings[ring][1] ? [corner, next, corner + sides] : []),
      ...(rings[ring + 1][1] ? [next, next + sides, corner + sides] : []),
    ];
  });
  return { vertices, indices };
}

/**
 * @param {number[]} middle
 * @param {number[]} radii Across, and upright.
 * @param {{ sides: number, color: number[], jags?: number }} look
 */
function lump(middle, [across, upright], look) {
  const count = Math.round(look.sides / 2);
  const ring = (/** @type {unknown} */ _, /** @type {number} */ index) => {
    const [up, out] = [-Math.cos((Math.PI * index) / count), index % count ? Math.sin((Math.PI * index) / count) : 0];
    return [upright * up, across * out, up / (out + 0.05), 0.9 + 0.35 * up];
  };
  return turned(middle, Array.from({ length: count + 1 }, ring), look);
}

/**
 * It starts underground, since the finest ground may lie lower than its foot.
 * @param {number} height
 * @param {number} radius
 * @param {number} sides
 */
function trunk(height, radius, sides) {
  const rings = [
    [-1.5, 1.3 * radius, 0, 1],
    [height, 0.5 * radius, 0, 0.7],
  ];
  return turned([0, 0, 0], rings, { sides, color: BARK });
}

/**
 * @param {number} tiers
 * @param {number} sides
 */
function boughs(tiers, sides) {
  return Array.from({ length: tiers }, (_, tier) => {
    const [share, step] = [tier / tiers, 11 / tiers];
    const rings = [
      [0, 2.7 * (1 - share) ** 0.9, 0.35, 1.15],
      [Math.min(2.2 * step, 11.5 * (1 - share)), 0, 1, tier + 1 < tiers ? 0.45 : 1.1],
    ];
    return turned([0, 2 + 11 * share, 0], rings, { sides, color: NEEDLES, jags: tiers > 2 ? 0.35 : 0 });
  });
}

/**
 * @param {number} count
 * @param {number} height
 * @param {number} radius
 * @param {number[]} color
 */
function crown(count, height, radius, color) {
  return Array.from({ length: count }, (_, index) => {
    const up = 1 - (1.6 * index) / count;
    const out = Math.sqrt(1 - up * up);
    const middle = along(
      [0, height, 0],
      [out * Math.sin(2.4 * index), 1.1 * up, out * Math.cos(2.4 * index)],
      0.62 * radius,
    );
    const size = radius * (0.4 + 0.16 * random());
    return lump(middle, [size, 0.85 * size], { sides: 8, color, jags: 0.14 });
  });
}

/** @param {Part[]} parts */
function joined(parts) {
  const [vertices, indices] = /** @type {number[][]} */ ([[], []]);
  for (const part of parts) {
    indices.push(...part.indices.map((index) => index + vertices.length / 10));
    vertices.push(...part.vertices.flatMap(({ point, normal, color }) => [...point, ...normal, ...color]));
  }
  return { vertices, indices, vertexSizes: [3, 3, 4], instanceSizes: [3, 3] };
}

/** In the order of src/materials.rs. Each has a near and a far shape, and the share of the things' reach at which it ends. */
export const MODELS = [
  { near: [trunk(9, 0.22, 6), ...boughs(9, 14)], far: boughs(2, 5), reach: 1 },
  {
    near: [trunk(6, 0.26, 6), ...crown(12, 6.6, 3.9, LEAVES)],
    far: [trunk(4, 0.3, 3), lump([0, 6.6, 0], [4, 3.9], { sides: 6, color: LEAVES, jags: 0.15 })],
    reach: 1,
  },
  { near: crown(5, 0.25, 1.1, TWIGS), far: [lump([0, 0.3, 0], [1.2, 1], { sides: 4, color: TWIGS })], reach: 0.4 },
  {
    near: [lump([0, 0.05, 0], [0.85, 0.65], { sides: 9, color: STONE, jags: 0.25 })],
    far: [lump([0, 0.05, 0], [0.9, 0.7], { sides: 4, color: STONE, jags: 0.25 })],
    reach: 0.4,
  },
].map(({ near, far, reach }) => ({ shapes: [near, far].map(joined), reach }));

/** For grass.vert.glsl. */
export function grassShape() {
  const blade = () => {
    const [root, angle, height, lean] = [
      [random(), random(), random()],
      7 * random(),
      0.1 + 0.2 * random(),
      0.2 * random(),
    ];
    const [x, z] = [Math.sin(angle), Math.cos(angle)];
    return [
      ...root,
      0,
      -0.011 * x,
      -0.03,
      -0.011 * z,
      ...root,
      0,
      0.011 * x,
      -0.03,
      0.011 * z,
      ...root,
      1,
      lean * z,
      height,
      -lean * x,
    ];
  };
  return {
    vertices: Array.from({ length: BLADES_IN_A_SQUARE }, blade).flat(),
    vertexSizes: [4, 3],
    instanceSizes: [4],
  };
}
