// One view of the ground, as src/frame.rs sends it.

import { along, eased } from "./draw/vector.js";

/**
 * @typedef {object} Header
 * @property {number} columns
 * @property {number} rows
 * @property {number[]} origin The first cell's x and z in the world.
 * @property {number[]} spacing
 * @property {boolean} hasLakes
 * @property {boolean} hasMaterials
 * @property {boolean} hasOverlay
 * @property {number[]} sceneCells Of the whole map or draft that this is taken from.
 * @property {number[]} range The lowest and the highest ground of that.
 * @property {number} seaLevel
 * @property {boolean} isPlanet
 * @property {{ cell: number[], radius: number }[]} starts
 * @property {string[]} warnings
 */

/** The cells over which a frame fades into the one about it. */
const RIM = 32;

export class Frame {
  /** @type {number[] | undefined} */
  #range;

  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    const [headerLength] = new Uint32Array(buffer, 0, 1);
    /** @type {Header} */
    this.header = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, headerLength)));
    const { columns, rows, spacing, hasLakes, hasMaterials, hasOverlay } = this.header;
    const count = columns * rows;
    const end = (/** @type {ArrayBufferView} */ list) => list.byteOffset + list.byteLength;
    this.heights = new Float32Array(buffer, 4 + headerLength, count);
    /** With each lake at its level. */
    this.surface = hasLakes ? new Float32Array(buffer, end(this.heights), count) : this.heights;
    /** Their alpha is the cover of rivers and lakes. */
    this.colors = new Uint8Array(buffer, end(this.surface), 4 * count);
    /** Sand, rock, snow and road. */
    this.materials = hasMaterials ? new Uint8Array(buffer, end(this.colors), 4 * count) : null;
    this.overlay = hasOverlay ? new Uint8Array(buffer, end(this.materials ?? this.colors), count) : null;
    /** In world units. A single row of cells is drawn one cell wide. */
    this.size = [columns, rows].map((cells, axis) => Math.max(cells - 1, 1) * spacing[axis]);
  }

  /** Its lowest and highest surface, with or without water. */
  range() {
    return (this.#range ??= [
      this.heights.reduce((a, b) => (a < b ? a : b)),
      this.surface.reduce((a, b) => (a > b ? a : b)),
    ]);
  }

  /**
   * Whether each of its edges lies inside a map: first along x and z, and then last.
   * @param {Frame} map
   */
  rimsIn(map) {
    const [first, last] = [0, 1].map((end) => map.shares(along(this.header.origin, this.size, end)));
    return [...first, ...last.map((share) => 1 - share)].map((share) => share > 1e-9);
  }

  /**
   * Makes its rims meet a coarser frame, so that no step shows.
   * @param {Frame} outer
   * @param {Frame} map
   */
  fadeInto(outer, map) {
    const { columns, rows, origin, spacing } = this.header;
    const lists = [
      { own: this.heights, outer: outer.heights, channels: 1 },
      ...(this.header.hasLakes ? [{ own: this.surface, outer: outer.surface, channels: 1 }] : []),
      { own: this.colors, outer: outer.colors, channels: 4 },
      ...(this.materials && outer.materials ? [{ own: this.materials, outer: outer.materials, channels: 4 }] : []),
    ];
    const rims = this.rimsIn(map);
    const [across, down] = [columns, rows].map((count, axis) =>
      Array.from({ length: count }, (_, index) => {
        const cell = outer.cellAt(along(origin, spacing, index))[axis];
        const inside = Math.min(rims[axis] ? index : RIM, rims[2 + axis] ? count - 1 - index : RIM);
        return { low: Math.floor(cell), high: Math.ceil(cell), part: cell % 1, fade: eased(inside, RIM, 0) };
      }),
    );
    for (const { own, outer: list, channels } of lists) {
      const inRow = (/** @type {number} */ start, /** @type {(typeof across)[0]} */ x) =>
        list[start + x.low * channels] * (1 - x.part) + list[start + x.high * channels] * x.part;
      const [stride, rounding] = [outer.header.columns * channels, channels > 1 ? 0.5 : 0];
      down.forEach((z, row) =>
        across.forEach((x, column) => {
          const fade = Math.max(x.fade, z.fade);
          for (let channel = 0; fade > 0 && channel < channels; channel++) {
            const coarse =
              inRow(z.low * stride + channel, x) * (1 - z.part) + inRow(z.high * stride + channel, x) * z.part;
            const at = (row * columns + column) * channels + channel;
            own[at] += (coarse - own[at]) * fade + rounding;
          }
        }),
      );
    }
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
