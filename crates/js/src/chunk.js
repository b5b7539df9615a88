// A part of a world, or a whole map, as plain data that a worker can send.

import { readBytes, result } from "./native.js";

/**
 * Arrays of cells go row by row, and are there if they were asked for.
 * @typedef {object} Chunk
 * @property {number} width In cells.
 * @property {number} height
 * @property {[number, number]} origin The first cell's x and z.
 * @property {[number, number]} spacing Between columns, and between rows.
 * @property {Float32Array} heights
 * @property {Float32Array} [normals] Three for each cell.
 * @property {Uint8Array} [water] How much of a cell rivers and lakes cover, up to 255.
 * @property {Float32Array} [surface] The height of the water, or else of the ground.
 * @property {Uint8Array} [splat] For each cell, one for each of the world's `textureNames`. They sum to 255.
 * @property {Float32Array} [temperature] The year's mean, in °C.
 * @property {Float32Array} [rainfall] In mm a year.
 * @property {Uint8Array} [biomes] Indices into the world's `biomeNames`.
 * @property {Thing[]} [things]
 * @property {Mesh} [mesh]
 */

/**
 * Triangles with y up, counter-clockwise from above.
 * @typedef {object} Mesh
 * @property {[number, number, number]} translation Where its origin lies in the world.
 * @property {Float32Array} positions Three for each vertex.
 * @property {Float32Array} normals Three for each vertex.
 * @property {Float32Array} tangents Four for each vertex.
 * @property {Float32Array} uvs Two for each vertex.
 * @property {Float32Array} colors Linear RGB. It is empty unless it was asked for.
 * @property {Uint32Array} indices
 */

/**
 * A tree, a rock or the like.
 * @typedef {object} Thing
 * @property {string} name
 * @property {number} x
 * @property {number} y
 * @property {number} z
 * @property {number} yaw In degrees about the upright.
 * @property {number} tilt In degrees about its own x, once it has been turned.
 * @property {number} scale
 */

const THING_BYTES = 40;

/**
 * @param {ArrayBuffer} bytes
 * @param {string[]} names
 * @returns {Thing[]}
 */
function thingsOf(bytes, names) {
  const [doubles, floats, wholes] = [new Float64Array(bytes), new Float32Array(bytes), new Int32Array(bytes)];
  return Array.from({ length: bytes.byteLength / THING_BYTES }, (_, index) => {
    const [x, z] = doubles.subarray(5 * index, 5 * index + 2);
    const [y, yaw, tilt, scale] = floats.subarray(10 * index + 4, 10 * index + 8);
    return { name: names[wholes[10 * index + 8]], x, y, z, yaw, tilt, scale };
  });
}

/**
 * @param {import("./native.js").Handle} handle
 * @param {Partial<Record<"normals" | "water" | "splat" | "climate" | "things" | "mesh", boolean>>} [wanted]
 * @param {string[]} [thingNames]
 * @returns {Chunk}
 */
export function chunkOf(handle, wanted = {}, thingNames = []) {
  const info = result("chunk_describe", (own) => [handle, own]);
  const [[x, z, across, down, ...middle], [width, height]] = [
    new Float64Array(info, 0, 7),
    new Int32Array(info, 56, 2),
  ];
  const list = (/** @type {number} */ index) => readBytes("chunk_read", handle, index);
  const floats = (/** @type {number} */ index) => new Float32Array(list(index));
  const bytes = (/** @type {number} */ index) => new Uint8Array(list(index));
  const mesh = () => {
    const [positions, normals, tangents, uvs, colors] = [9, 10, 11, 12, 13].map(floats);
    const translation = /** @type {[number, number, number]} */ (middle);
    return { translation, positions, normals, tangents, uvs, colors, indices: new Uint32Array(list(14)) };
  };
  return {
    width,
    height,
    origin: [x, z],
    spacing: [across, down],
    heights: floats(0),
    ...(wanted.normals && { normals: floats(1) }),
    ...(wanted.water && { water: bytes(2), surface: floats(3) }),
    ...(wanted.splat && { splat: bytes(4) }),
    ...(wanted.climate && { temperature: floats(5), rainfall: floats(6), biomes: bytes(7) }),
    ...(wanted.things && { things: thingsOf(list(8), thingNames) }),
    ...(wanted.mesh && { mesh: mesh() }),
  };
}
