// As walk.c.

import { readFileSync } from "node:fs";
import { World, init } from "../../js/src/index.js";

const STEPS = 100;
await init();
const [world, hasParts] = [new World(readFileSync(process.argv[2], "utf8")), process.argv[3] === "1"];
let start = 0;
for (let step = -STEPS; step < STEPS; step++) {
  if (step === 0) start = performance.now();
  world.chunk(4000 + step, 4000, { water: hasParts, splat: hasParts, mesh: hasParts });
}
console.log((performance.now() - start) / 1000 / STEPS);
