// Terrain for games, with the same bytes on every machine. Call `init` once, and then make a `Job` or a `World`.
// All else works on the thread that calls it, so a page makes its chunks in workers.

export { HeightmapError, init } from "./native.js";
export { Job } from "./job.js";
export { World } from "./world.js";

/** @typedef {import("./chunk.js").Chunk} Chunk */
/** @typedef {import("./chunk.js").Mesh} Mesh */
/** @typedef {import("./chunk.js").Thing} Thing */
/** @typedef {import("./world.js").ChunkOptions} ChunkOptions */
