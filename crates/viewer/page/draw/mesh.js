// Triangles on the graphics card, which are drawn once for each of a list of instances.

export class Mesh {
  #gl;
  #array;
  #instances;
  #count;
  #hasIndices;
  #floatsInInstance;

  /**
   * The sizes are those of the attributes, in the order of their locations.
   * @param {WebGL2RenderingContext} gl
   * @param {{ vertices: number[], indices?: number[], vertexSizes: number[], instanceSizes?: number[] }} shape
   */
  constructor(gl, { vertices, indices, vertexSizes, instanceSizes = [] }) {
    let location = 0;
    const describe = (/** @type {number[]} */ sizes, /** @type {number} */ divisor) => {
      const floats = sizes.reduce((sum, size) => sum + size, 0);
      sizes.reduce((offset, size) => {
        gl.enableVertexAttribArray(location);
        gl.vertexAttribPointer(location, size, gl.FLOAT, false, 4 * floats, 4 * offset);
        gl.vertexAttribDivisor(location++, divisor);
        return offset + size;
      }, 0);
      return floats;
    };
    this.#gl = gl;
    gl.bindVertexArray((this.#array = gl.createVertexArray()));
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(vertices), gl.STATIC_DRAW);
    const floatsInVertex = describe(vertexSizes, 0);
    gl.bindBuffer(gl.ARRAY_BUFFER, (this.#instances = gl.createBuffer()));
    this.#floatsInInstance = describe(instanceSizes, 1);
    this.#count = indices?.length ?? vertices.length / floatsInVertex;
    this.#hasIndices = Boolean(indices);
    if (!indices) return;
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, new Uint16Array(indices), gl.STATIC_DRAW);
  }

  /** @param {number[]} [instances] Their attributes, one after another. */
  draw(instances) {
    const [gl, count] = [this.#gl, instances ? instances.length / this.#floatsInInstance : 1];
    if (count === 0) return;
    gl.bindVertexArray(this.#array);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.#instances);
    if (instances) gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(instances), gl.STREAM_DRAW);
    if (this.#hasIndices) gl.drawElementsInstanced(gl.TRIANGLES, this.#count, gl.UNSIGNED_SHORT, 0, count);
    else gl.drawArraysInstanced(gl.TRIANGLES, 0, this.#count, count);
  }
}
