// A world that is held open.

import { chunkOf } from "./chunk.js";
import { parse } from "./job.js";
import { Handle, HeightmapError, madeWithWarnings, readLines, readText, result, wholeNumbers } from "./native.js";

/**
 * @typedef {object} ChunkOptions
 * @property {number} [size] Cells a side, from 2 to 4097. By default 129.
 * @property {number} [level] Its cells are 2^level of the map's apart. By default 0.
 * @property {boolean} [normals]
 * @property {boolean} [water]
 * @property {boolean} [splat]
 * @property {boolean} [climate] The job must have that stage.
 * @property {boolean} [things] They stand on the ground of level 0, so a coarse chunk takes as long as all under it.
 * @property {boolean} [mesh]
 * @property {boolean} [meshColors]
 * @property {boolean} [skirts] By default the mesh has them, and they close the gap to a neighbour of any level.
 * @property {number} [maxError] The mesh then has only enough vertices to lie within this height of the ground.
 */

const ON_CALLING_THREAD = 1;

/** A job with all its global work done, which gives any part of its map. */
export class World {
  #handle;

  /**
   * @param {object | string} job An object, or the text of a job file.
   * @param {{ imports?: import("./job.js").Imports, cacheLimit?: number }} [options] The limit is in bytes, and by default 256 MiB.
   */
  constructor(job, { imports, cacheLimit = -1 } = {}) {
    /** What was odd about the job. @type {string[]} */
    this.warnings = [];
    this.#handle = parse(job, imports).use((own) => {
      this.warnings.push(...readLines("job_warnings", own));
      return madeWithWarnings(this.warnings, "world", "world_open", own, BigInt(cacheLimit), ON_CALLING_THREAD);
    });
    const info = result("world_describe", (own) => [this.#handle, own]);
    const [[x, z, across, down], [lowest, highest, seaLevel]] = [new Float64Array(info), new Float32Array(info, 32)];
    const [width, height, ...counts] = new Int32Array(info, 44, 5);
    const [textures, things, biomes] = counts.map((length, names) =>
      Array.from({ length }, (_, index) => readText("world_name", this.#handle, names, index)),
    );
    /** In cells. */
    this.width = width;
    this.height = height;
    /** The first cell's x and z. @type {[number, number]} */
    this.origin = [x, z];
    /** Between columns, and between rows, at level 0. @type {[number, number]} */
    this.spacing = [across, down];
    /** As seen on a coarse view, so a summit may be higher. @type {[number, number]} */
    this.heightRange = [lowest, highest];
    /** It is minus infinity if there is no sea. */
    this.seaLevel = seaLevel;
    this.textureNames = textures;
    this.thingNames = things;
    this.biomeNames = biomes;
  }

  /**
   * Chunks count from the map's first cell, and share their borders.
   * @param {number} column
   * @param {number} row
   * @param {ChunkOptions} [options]
   */
  chunk(column, row, options = {}) {
    const { size = 129, level = 0, maxError = 0, skirts = true, normals, water, splat, climate, things } = options;
    const wanted = [normals, water, splat, climate, things, options.mesh, options.meshColors, !skirts];
    const parts = wanted.reduce((sum, isWanted, bit) => sum + (isWanted ? 1 << bit : 0), 0);
    const values = [this.#handle, ...wholeNumbers({ column, row, size, level }), parts, Number(maxError), null];
    return new Handle("chunk", "world_chunk", ...values).use((chunk) => chunkOf(chunk, options, this.thingNames));
  }

  /**
   * The columns and rows of such chunks.
   * @param {ChunkOptions} [options]
   */
  chunkCounts({ size = 129, level = 0 } = {}) {
    return this.#pair("world_chunk_counts", wholeNumbers({ size, level }));
  }

  /**
   * The column and row of the chunk that holds a place.
   * @param {number} x
   * @param {number} z
   * @param {ChunkOptions} [options]
   */
  chunkAt(x, z, { size = 129, level = 0 } = {}) {
    return this.#pair("world_chunk_at", [Number(x), Number(z), ...wholeNumbers({ size, level })]);
  }

  /**
   * On the triangles of level 0.
   * @param {number} x
   * @param {number} z
   */
  heightAt(x, z) {
    return this.#numberAt("world_height_at", x, z);
  }

  /**
   * The same for many places, in any order.
   * @param {ArrayLike<number>} places Each one's x, and then its z.
   */
  heightsAt(places) {
    if (places.length % 2 !== 0) throw new HeightmapError("places: found an odd count; each has an x and a z");
    const [count, own] = [places.length / 2, Float64Array.from(places)];
    const values = (/** @type {number} */ heights) => [this.#handle, own, count, null, heights, 4 * count];
    return new Float32Array(result("world_heights_at", values, 4 * count));
  }

  /**
   * The height of the sea, a lake or a river, if there is one.
   * @param {number} x
   * @param {number} z
   */
  waterAt(x, z) {
    const surface = this.#numberAt("world_water_at", x, z);
    return Number.isNaN(surface) ? undefined : surface;
  }

  /** Gives back its memory now, and not when it is collected. */
  free() {
    this.#handle.free();
  }

  /**
   * @param {string} name
   * @param {number} x
   * @param {number} z
   */
  #numberAt(name, x, z) {
    return new Float32Array(result(name, (own) => [this.#handle, Number(x), Number(z), own], 4))[0];
  }

  /**
   * @param {string} name
   * @param {number[]} values
   * @returns {[number, number]}
   */
  #pair(name, values) {
    const [column, row] = new Int32Array(result(name, (own) => [this.#handle, ...values, own, own + 4]));
    return [column, row];
  }
}
