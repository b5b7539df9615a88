// Holds the world open, and makes the chunks that the page asks for.

// Workers have no import map. With a bundler, this is `import { World, init } from "heightmap"`.
const PACKAGE = "./node_modules/heightmap/src/index.js";
/** @type {typeof import("heightmap")} */
const { World, init } = await import(PACKAGE);

/** @typedef {{ column: number, row: number, size: number, level: number }} Address */

// 4,000 km, with cells of about 4 m.
const JOB = { seed: 2, width: 2 ** 20 + 1, height: 2 ** 20 + 1, preset: "earthlike" };

await init();
const world = new World(JOB, { cacheLimit: 96 << 20 });

/** The flight starts beside the highest range that has woods at its foot. */
function start() {
  const {
    heights,
    temperature = heights,
    rainfall = heights,
    width,
    origin,
    spacing,
  } = world.chunk(0, 0, { level: 13, climate: true });
  const worth = heights.map((height, cell) => (temperature[cell] > 0 && rainfall[cell] > 900 ? height : 0));
  const cell = worth.indexOf(Math.max(...worth));
  const [x, z] = [origin[0] + (cell % width) * spacing[0], origin[1] + Math.floor(cell / width) * spacing[1]];
  return [x, world.heightAt(x, z) + 900, z];
}

onmessage = (/** @type {MessageEvent<Address>} */ { data: { column, row, size, level } }) => {
  const chunk = world.chunk(column, row, {
    size,
    level,
    mesh: true,
    meshColors: true,
    water: true,
    things: level <= 1,
  });
  const arrays = [chunk.heights, ...Object.values(chunk.mesh ?? {})].filter((own) => ArrayBuffer.isView(own));
  postMessage(chunk, { transfer: arrays.map((own) => own.buffer) });
};
postMessage({
  corner: world.origin,
  side: (world.width - 1) * world.spacing[0],
  cells: world.width - 1,
  start: start(),
});
