// Plane geometry of lines through points.

import { along, clamp, dot } from "../draw/vector.js";

/**
 * @param {number[]} a
 * @param {number[]} b
 */
export function distance(a, b) {
  return Math.hypot(...along(a, b, -1));
}

/**
 * @param {number[]} a
 * @param {number[]} b
 * @param {number} share
 */
export function between(a, b, share) {
  return along(a, along(b, a, -1), share);
}

/**
 * The point of a line that is nearest to a place.
 * @param {number[][]} points
 * @param {number[]} place
 */
export function nearestOn(points, place) {
  const onPiece = (/** @type {number[]} */ to, /** @type {number} */ index) => {
    const way = along(to, points[index], -1);
    return along(points[index], way, clamp(dot(along(place, points[index], -1), way) / dot(way, way) || 0, 0, 1));
  };
  return points
    .slice(1)
    .map(onPiece)
    .reduce((a, b) => (distance(a, place) <= distance(b, place) ? a : b), points[0]);
}

/**
 * Leaves out the points that lie within a tolerance of the line through the rest.
 * @param {number[][]} points
 * @param {number} tolerance
 * @returns {number[][]}
 */
export function simplified(points, tolerance) {
  const ends = [points[0], points[points.length - 1]];
  const offsets = points.map((point) => distance(point, nearestOn(ends, point)));
  const furthest = offsets.indexOf(Math.max(...offsets));
  if (offsets[furthest] <= tolerance) return ends;
  return [
    ...simplified(points.slice(0, furthest + 1), tolerance),
    ...simplified(points.slice(furthest), tolerance).slice(1),
  ];
}

/**
 * With more points between, at most a step apart.
 * @param {number[][]} points
 * @param {number} step
 */
export function divided(points, step) {
  const piece = (/** @type {number[]} */ to, /** @type {number} */ index) => {
    const count = clamp(Math.ceil(distance(points[index], to) / step), 1, 200);
    return Array.from({ length: count }, (_, part) => between(points[index], to, (part + 1) / count));
  };
  return [points[0], ...points.slice(1).flatMap(piece)];
}

/**
 * Its last point is its first.
 * @param {number[]} centre
 * @param {number} radius
 */
export function ring(centre, radius) {
  return Array.from({ length: 49 }, (_, index) =>
    along(centre, [Math.cos((index * Math.PI) / 24), Math.sin((index * Math.PI) / 24)], radius),
  );
}
