// One frame on the graphics card.

import { texture } from "./texture.js";

/** WebGL 2 promises no more. */
const MOST_TEXELS_A_SIDE = 2048;

export class Patch {
  /** What its `light` was worked out for. */
  litFor = "";
  #gl;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {import("../frame.js").Frame} frame
   */
  constructor(gl, frame) {
    const { columns, rows, hasLakes, isPlanet } = frame.header;
    // A planet's last column is its first again, and its last row is one point.
    const size = [columns, rows].map((cells) => Math.min(cells, MOST_TEXELS_A_SIDE));
    const layout = { rowLength: columns, repeats: [isPlanet] };
    const orBlank = (/** @type {"bytes" | "colors"} */ kind, /** @type {Uint8Array | null} */ data) =>
      data ? texture(gl, size, kind, data, layout) : texture(gl, [1, 1], kind, new Uint8Array(4));
    this.#gl = gl;
    this.frame = frame;
    this.size = size;
    this.ground = texture(gl, size, "floats", frame.heights, layout);
    this.surface = hasLakes ? texture(gl, size, "floats", frame.surface, layout) : this.ground;
    this.colors = texture(gl, size, "colors", frame.colors, layout);
    this.materials = orBlank("colors", frame.materials);
    this.overlay = orBlank("bytes", frame.overlay);
    this.light = texture(gl, size, "colors", null, layout);
    this.farSun = texture(gl, size, "bytes", null);
  }

  release() {
    for (const own of [this.ground, this.surface, this.colors, this.materials, this.overlay, this.light, this.farSun]) {
      this.#gl.deleteTexture(own);
    }
  }
}
