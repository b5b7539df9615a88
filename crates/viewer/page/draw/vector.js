// The little vector algebra that the camera needs.

/** @typedef {number[]} Vector */

/**
 * `from`, and `times` of `step` further.
 * @param {Vector} from
 * @param {Vector} step
 * @param {number} times
 */
export function along(from, step, times) {
  return from.map((part, axis) => part + step[axis] * times);
}

/**
 * @param {Vector} a
 * @param {Vector} b
 */
export function dot(a, b) {
  return a.reduce((sum, part, axis) => sum + part * b[axis], 0);
}

/** @param {Vector} vector */
export function unit(vector) {
  return vector.map((part) => part / Math.hypot(...vector));
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/**
 * From 0 at `from` to 1 at `to`, and level at both.
 * @param {number} value
 * @param {number} from
 * @param {number} to
 */
export function eased(value, from, to) {
  const share = clamp((value - from) / (to - from), 0, 1);
  return share * share * (3 - 2 * share);
}
