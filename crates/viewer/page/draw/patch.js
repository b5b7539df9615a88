// One frame on the graphics card: its textures and its triangles.

/** Finer than this, only the light shows the ground's shape. */
const MOST_VERTICES_A_SIDE = 513;

/**
 * @param {WebGL2RenderingContext} gl
 * @param {number[]} size
 * @param {number[]} formats The internal one, the data's, and its type.
 * @param {ArrayBufferView | null} data
 * @param {number} minifying
 */
export function texture(gl, [width, height], [internal, format, type], data, minifying) {
  const own = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, own);
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  gl.texImage2D(gl.TEXTURE_2D, 0, internal, width, height, 0, format, type, data);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, minifying);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, minifying === gl.NEAREST ? gl.NEAREST : gl.LINEAR);
  for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
  if (minifying === gl.LINEAR_MIPMAP_LINEAR) {
    gl.generateMipmap(gl.TEXTURE_2D);
    const slant = gl.getExtension("EXT_texture_filter_anisotropic");
    if (slant) gl.texParameterf(gl.TEXTURE_2D, slant.TEXTURE_MAX_ANISOTROPY_EXT, 4);
  }
  return own;
}

/**
 * For a grid of vertices with one more ring about it, which hangs down as a wall.
 * @param {number[]} vertices
 */
function gridIndices([columns, rows]) {
  const indices = new Uint32Array(6 * (columns + 1) * (rows + 1));
  for (let row = 0, next = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++, next += 6) {
      const [corner, below] = [row * (columns + 2) + column, (row + 1) * (columns + 2) + column];
      indices[next] = corner;
      indices[next + 1] = indices[next + 4] = below;
      indices[next + 2] = indices[next + 3] = corner + 1;
      indices[next + 5] = below + 1;
    }
  }
  return indices;
}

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
    const [floats, colors] = [
      [gl.R32F, gl.RED, gl.FLOAT],
      [gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE],
    ];
    const floatFilter = gl.getExtension("OES_texture_float_linear") ? gl.LINEAR : gl.NEAREST;
    this.#gl = gl;
    this.frame = frame;
    this.size = [columns, rows];
    this.ground = texture(gl, this.size, floats, frame.heights, floatFilter);
    this.surface = hasLakes ? texture(gl, this.size, floats, frame.surface, floatFilter) : this.ground;
    this.colors = texture(gl, this.size, colors, frame.colors, gl.LINEAR_MIPMAP_LINEAR);
    this.light = texture(gl, this.size, colors, null, gl.LINEAR_MIPMAP_LINEAR);
    this.overlay = texture(
      gl,
      frame.overlay ? this.size : [1, 1],
      [gl.R8, gl.RED, gl.UNSIGNED_BYTE],
      frame.overlay ?? new Uint8Array(1),
      gl.LINEAR,
    );

    this.vertices = this.size.map((cells) => Math.max(Math.min(cells, MOST_VERTICES_A_SIDE), isPlanet ? 129 : 2));
    const indices = gridIndices(this.vertices);
    this.indexCount = indices.length;
    this.indices = gl.createBuffer();
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.indices);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
  }

  release() {
    for (const own of [this.ground, this.surface, this.colors, this.light, this.overlay]) this.#gl.deleteTexture(own);
    this.#gl.deleteBuffer(this.indices);
  }
}
