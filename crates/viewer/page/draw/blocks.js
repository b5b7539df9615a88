// Cuts a patch into the blocks that are drawn: those in sight, with fewer vertices the further off they are.

const GAPS = 32;
/** The most that a triangle's side takes of half the screen's height. */
const TRIANGLE_ON_SCREEN = 0.011;
const BLOCKS_ROUND_A_PLANET = 16;

/** @typedef {import("../frame.js").Frame} Frame */

/** A grid of vertices, with one more ring about it. */
export function blockShape() {
  const [side, vertices, indices] = /** @type {[number, number[], number[]]} */ ([GAPS + 3, [], []]);
  for (let corner = 0; corner < side * side; corner++) {
    const own = [(corner % side) - 1, Math.floor(corner / side) - 1];
    const inside = own.map((index) => Math.min(Math.max(index, 0), GAPS));
    vertices.push(...inside, Number(String(inside) !== String(own)));
    if (Math.max(...own) <= GAPS)
      indices.push(corner, corner + side, corner + 1, corner + 1, corner + side, corner + side + 1);
  }
  return { vertices, indices, vertexSizes: [3], instanceSizes: [3] };
}

/**
 * The first and the last cell of `frame` that another covers.
 * @param {Frame} frame
 * @param {Frame} other
 */
export function cellsUnder({ header }, other) {
  const cellsOf = (/** @type {number} */ end) =>
    [0, 1].map(
      (axis) => (other.header.origin[axis] + end * other.size[axis] - header.origin[axis]) / header.spacing[axis],
    );
  return [...cellsOf(0), ...cellsOf(1)];
}

/**
 * The cells that a finer frame hides. Where it reaches the map's edge, they go on beyond it.
 * @param {Frame[]} frames
 * @param {number} level
 */
export function holeIn(frames, level) {
  if (level + 1 === frames.length) return [1e9, 1e9, -1e9, -1e9];
  const rims = frames[level + 1].rimsIn(frames[0]);
  return cellsUnder(frames[level], frames[level + 1]).map((cell, edge) => (rims[edge] ? cell : edge < 2 ? -1e9 : 1e9));
}

/** @param {Frame} frame */
export function blocksOfPlanet({ header: { columns, rows } }) {
  const [across, down] = [columns, rows].map((cells) => Math.max(cells - 1, 1));
  const side = Math.max(across, down) / BLOCKS_ROUND_A_PLANET;
  const blocks = [];
  for (let z = 0; z < down; z += side) for (let x = 0; x < across; x += side) blocks.push(x, z, side / GAPS);
  return blocks;
}

/**
 * Each is its first cell and its step. The nearest come first, so that they hide the rest early.
 * @param {import("./landscape.js").Landscape} landscape
 * @param {number} level
 * @param {import("./camera.js").Sight} sight
 */
export function blocksInSight(landscape, level, sight) {
  const frame = landscape.frames[level];
  const [hole, map, rectangle] = [
    holeIn(landscape.frames, level),
    cellsUnder(frame, landscape.frames[0]),
    landscape.rectangleOf(frame),
  ];
  const last = [frame.header.columns, frame.header.rows].map((cells, axis) =>
    Math.min(Math.max(cells - 1, 1), map[2 + axis]),
  );
  const spacing = frame.header.spacing.map((own) => own / landscape.side);
  const [low, high] = frame.range().map((height) => Math.max(landscape.raised(height), landscape.sea));
  /** @type {{ block: number[], distance: number }[]} */
  const found = [];
  const visit = (/** @type {number[]} */ first, /** @type {number} */ step) => {
    const end = first.map((cell, axis) => Math.min(cell + GAPS * step, last[axis]));
    if (first.some((cell, axis) => cell >= last[axis] || end[axis] <= map[axis])) return;
    if (first.every((cell, axis) => cell - step >= hole[axis] && end[axis] + step <= hole[2 + axis])) return;
    const [from, to] = [first, end].map((cells) => cells.map((cell, axis) => rectangle[axis] + cell * spacing[axis]));
    const hasWall = first.some((cell, axis) => cell <= map[axis] + 0.01 || end[axis] >= map[2 + axis] - 0.01);
    if (!sight.meets([from[0], hasWall ? landscape.bottom : low, from[1]], [to[0], high, to[1]])) return;
    const [x, z] = [0, 1].map((axis) => Math.min(Math.max(sight.eye[2 * axis], from[axis]), to[axis]));
    const distance = Math.hypot(x - sight.eye[0], landscape.clearance([x, sight.eye[1], z]), z - sight.eye[2]);
    if (step > 1 && step * Math.max(...spacing) > TRIANGLE_ON_SCREEN * sight.spread[1] * distance) {
      for (const part of [0, 1, 2, 3])
        visit(
          first.map((cell, axis) => cell + (((part >> axis) & 1) * GAPS * step) / 2),
          step / 2,
        );
    } else {
      found.push({ block: [...first, step], distance });
    }
  };
  visit([0, 0], 2 ** Math.max(Math.ceil(Math.log2(Math.max(...last) / GAPS)), 0));
  return found.sort((a, b) => a.distance - b.distance).flatMap((own) => own.block);
}
