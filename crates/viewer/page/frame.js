// One view of the ground, as src/frame.rs sends it.

/**
 * @typedef {object} Header
 * @property {number} columns
 * @property {number} rows
 * @property {number[]} origin The first cell's x and z in the world.
 * @property {number[]} spacing
 * @property {boolean} hasLakes
 * @property {boolean} hasOverlay
 * @property {number[]} sceneCells Of the whole map or draft that this is taken from.
 * @property {number[]} range The lowest and the highest ground of that.
 * @property {number} seaLevel
 * @property {boolean} isPlanet
 * @property {{ cell: number[], radius: number }[]} starts
 * @property {string[]} warnings
 */

export class Frame {
  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    const [headerLength] = new Uint32Array(buffer, 0, 1);
    /** @type {Header} */
    this.header = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, headerLength)));
    const { columns, rows, spacing, hasLakes, hasOverlay } = this.header;
    const count = columns * rows;
    const end = (/** @type {ArrayBufferView} */ list) => list.byteOffset + list.byteLength;
    this.heights = new Float32Array(buffer, 4 + headerLength, count);
    /** With each lake at its level. */
    this.surface = hasLakes ? new Float32Array(buffer, end(this.heights), count) : this.heights;
    /** Their alpha is the cover of rivers and lakes. */
    this.colors = new Uint8Array(buffer, end(this.surface), 4 * count);
    this.overlay = hasOverlay ? new Uint8Array(buffer, end(this.colors), count) : null;
    /** In world units. A single row of cells is drawn one cell wide. */
    this.size = [columns, rows].map((cells, axis) => Math.max(cells - 1, 1) * spacing[axis]);
  }

  /**
   * Where a world position lies, from 0 to 1 along x and z.
   * @param {number[]} place
   */
  shares(place) {
    return place.map((position, axis) => (position - this.header.origin[axis]) / this.size[axis]);
  }

  /** @param {number[]} place */
  covers(place) {
    return this.shares(place).every((share) => share >= 0 && share <= 1);
  }

  /**
   * The column and the row at a world position, with their fractions.
   * @param {number[]} place
   */
  cellAt(place) {
    const cells = [this.header.columns, this.header.rows];
    return this.shares(place).map((share, axis) => Math.min(Math.max(share, 0), 1) * (cells[axis] - 1));
  }

  /** @param {number[]} place */
  heightAt(place, heights = this.heights) {
    const [x, z] = this.cellAt(place);
    const inRow = (/** @type {number} */ row) => {
      const [left, right] = [Math.floor(x), Math.ceil(x)].map((column) => heights[row * this.header.columns + column]);
      return left + (right - left) * (x % 1);
    };
    return inRow(Math.floor(z)) * (1 - (z % 1)) + inRow(Math.ceil(z)) * (z % 1);
  }

  /** @param {number[]} place */
  overlayAt(place) {
    const [column, row] = this.cellAt(place).map(Math.round);
    return this.overlay?.[row * this.header.columns + column];
  }
}
