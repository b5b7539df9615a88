// A square of noise that repeats, for the grain of the ground, for leaves and for clouds.

import { clamp, eased } from "./vector.js";

export const NOISE_SIDE = 256;
const CRACKS_A_SIDE = 20;

/**
 * The same numbers from 0 to 1 each time.
 * @param {number} seed
 */
export function randomFrom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** @param {() => number} random */
function heights(random) {
  const sums = new Float32Array(NOISE_SIDE ** 2);
  for (let side = 4, weight = 0.5; side < NOISE_SIDE; side *= 2, weight *= 0.66) {
    const corners = Array.from({ length: side * side }, () => random() - 0.5);
    const corner = (/** @type {number} */ x, /** @type {number} */ y) => corners[(y % side) * side + (x % side)];
    sums.forEach((_, texel) => {
      // Shifted, so that the octaves' corners do not line up.
      const x = ((texel % NOISE_SIDE) * side) / NOISE_SIDE + 3 * weight;
      const y = (Math.floor(texel / NOISE_SIDE) * side) / NOISE_SIDE + 5 * weight;
      const [column, row, across, down] = [Math.floor(x), Math.floor(y), eased(x % 1, 0, 1), eased(y % 1, 0, 1)];
      const inRow = (/** @type {number} */ own) =>
        corner(column, own) * (1 - across) + corner(column + 1, own) * across;
      sums[texel] += weight * (inRow(row) * (1 - down) + inRow(row + 1) * down);
    });
  }
  return sums;
}

/**
 * How much nearer the nearest of some scattered points is than the next.
 * @param {number[][]} points One in each square.
 * @param {number} x
 * @param {number} y
 */
function fromCrack(points, x, y) {
  let [nearest, next] = [9, 9];
  for (let index = 0; index < 9; index++) {
    const [column, row] = [Math.floor(x) + (index % 3) - 1, Math.floor(y) + Math.floor(index / 3) - 1];
    const point = points[(row % CRACKS_A_SIDE) * CRACKS_A_SIDE + (column % CRACKS_A_SIDE)];
    const distance = Math.sqrt((column + point[0] - x) ** 2 + (row + point[1] - y) ** 2);
    [nearest, next] = [Math.min(nearest, distance), clamp(distance, nearest, next)];
  }
  return next - nearest;
}

/** For each texel: a value, its slope along x and y, and how far it is from a crack. Each has a mean of a half. */
export function noiseTexels() {
  const random = randomFrom(7);
  const [values, points] = [heights(random), Array.from({ length: CRACKS_A_SIDE ** 2 }, () => [random(), random()])];
  const channels = [values, ...[0, 1, 2].map(() => new Float32Array(values.length))];
  values.forEach((value, texel) => {
    const [x, y] = [texel % NOISE_SIDE, Math.floor(texel / NOISE_SIDE)];
    const bent = (/** @type {number} */ own) => CRACKS_A_SIDE * (1 + own / NOISE_SIDE) + 1.5 * value;
    channels[1][texel] = 4 * (values[y * NOISE_SIDE + ((x + 1) % NOISE_SIDE)] - value);
    channels[2][texel] = 4 * (values[((y + 1) % NOISE_SIDE) * NOISE_SIDE + x] - value);
    channels[3][texel] = 0.9 * Math.sqrt(fromCrack(points, bent(x), bent(y)));
  });
  const means = channels.map((channel) => channel.reduce((sum, own) => sum + own) / values.length);
  const byte = (/** @type {unknown} */ _, /** @type {number} */ index) =>
    255 * clamp(0.5 + channels[index % 4][index >> 2] - means[index % 4], 0, 1);
  return Uint8Array.from({ length: 4 * values.length }, byte);
}
