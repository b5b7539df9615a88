// Times @mapbox/martini on a square .f32 file, and prints the best seconds, the triangles and the true error.
// Usage: node martini.mjs FILE MAX_ERROR

import Martini from "@mapbox/martini";
import { readFileSync } from "node:fs";

const ROUNDS = 5;

/**
 * The furthest that any cell lies from the mesh.
 * @param {Float32Array} heights
 * @param {number} side
 * @param {{vertices: Uint16Array, triangles: Uint32Array}} mesh
 * @returns {number}
 */
function trueError(heights, side, { vertices, triangles }) {
  let worst = 0;
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => {
      const [x, y] = vertices.subarray(2 * triangles[first + corner]);
      return { x, y, height: heights[y * side + x] };
    });
    const area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
    for (let y = Math.min(a.y, b.y, c.y); y <= Math.max(a.y, b.y, c.y); y++) {
      for (let x = Math.min(a.x, b.x, c.x); x <= Math.max(a.x, b.x, c.x); x++) {
        const ofB = ((x - a.x) * (c.y - a.y) - (c.x - a.x) * (y - a.y)) / area;
        const ofC = ((b.x - a.x) * (y - a.y) - (x - a.x) * (b.y - a.y)) / area;
        if (ofB >= 0 && ofC >= 0 && ofB + ofC <= 1) {
          const onMesh = a.height + ofB * (b.height - a.height) + ofC * (c.height - a.height);
          worst = Math.max(worst, Math.abs(onMesh - heights[y * side + x]));
        }
      }
    }
  }
  return worst;
}

const [file, maxError] = process.argv.slice(2);
const heights = new Float32Array(new Uint8Array(readFileSync(file)).buffer);
const side = Math.sqrt(heights.length);
// Its tables serve any map of one size, so they are not timed. Nor is the first round, in which it is compiled.
const martini = new Martini(side);
const build = () => martini.createTile(heights).getMesh(Number(maxError));
const mesh = build();
let best = Infinity;
for (let round = 0; round < ROUNDS; round++) {
  const start = performance.now();
  build();
  best = Math.min(best, (performance.now() - start) / 1000);
}
console.log(best, mesh.triangles.length / 3, trueError(heights, side, mesh));
