// Follows the steps of docs/games/game-engines.md in Rapier, and prints the heights at which rays from above hit.
// Usage: node in_rapier.mjs POINTS.json COLLIDER.json...

import RAPIER from "@dimforge/rapier3d-compat";
import { readFileSync } from "node:fs";

const RAY_START = 10_000;

/** @param {string} file */
const read = (file) => JSON.parse(readFileSync(file, "utf8"));
/** @param {number[]} parts */
const vector = ([x, y, z]) => ({ x, y, z });

await RAPIER.init();
const [pointsFile, ...colliderFiles] = process.argv.slice(2);
const world = new RAPIER.World(vector([0, -9.81, 0]));
for (const { nrows, ncols, heights, scale, translation, friction, restitution } of colliderFiles.map(read)) {
  const body = world.createRigidBody(RAPIER.RigidBodyDesc.fixed().setTranslation(translation[0], 0, translation[2]));
  const shape = RAPIER.ColliderDesc.heightfield(nrows - 1, ncols - 1, new Float32Array(heights), vector(scale));
  world.createCollider(shape.setFriction(friction).setRestitution(restitution), body);
}
world.step();

/** @param {number[]} point */
function heightAt([x, z]) {
  const hit = world.castRay(new RAPIER.Ray(vector([x, RAY_START, z]), vector([0, -1, 0])), 2 * RAY_START, true);
  return hit && RAY_START - hit.timeOfImpact;
}
console.log(JSON.stringify(read(pointsFile).map(heightAt)));
