// Puts the ground into the space that is drawn. There a map's longer side is 1 and its middle is the origin, however
// far out in the world it lies, and a planet's radius is 1.

import { along, clamp } from "./vector.js";

/** @typedef {import("../frame.js").Frame} Frame */
/** @typedef {import("./vector.js").Vector} Vector */

/**
 * The factor on heights at which the land's shape shows well. It is 1 wherever that will do.
 * @param {import("../passes.js").Pass} pass
 */
export function suitableExaggeration({ frame, plan }) {
  const [{ range, seaLevel }, size] = [frame.header, frame.size];
  const [land, whole] = [Math.max(range[0], seaLevel), range[0]].map((low) => (range[1] - low) / Math.max(...size));
  if (plan.isPlanet || whole === 0) return 1;
  if (whole > 0.35) return 0.2 / whole;
  if (land > 0.035) return 1;
  return Math.max(Math.min(0.05 / Math.max(land, whole / 4), 0.25 / whole, 0.3 / meanSlope(frame)), 1);
}

/**
 * Along x, on land.
 * @param {Frame} frame
 */
function meanSlope({ heights, header: { columns, spacing, seaLevel } }) {
  let [rise, count] = [0, 1];
  for (let cell = 1; cell < heights.length; cell++) {
    if (cell % columns === 0 || heights[cell] <= seaLevel) continue;
    [rise, count] = [rise + Math.abs(heights[cell] - heights[cell - 1]), count + 1];
  }
  return rise / count / spacing[0];
}

export class Landscape {
  /**
   * @param {Frame[]} frames The whole map, and then ever finer parts of it, each within the one before.
   * @param {number} exaggeration
   * @param {boolean} hasWater
   */
  constructor(frames, exaggeration, hasWater) {
    const { size, header } = frames[0];
    const [lowest, highest] = header.range;
    this.frames = frames;
    this.exaggeration = exaggeration;
    this.hasWater = hasWater;
    this.isPlanet = header.isPlanet;
    /** In world units. */
    this.side = Math.max(...size);
    this.middle = along(header.origin, size, 0.5);
    this.halfSize = size.map((own) => own / this.side / 2);
    /** The world's height that is drawn at 0. */
    this.datum = this.isPlanet ? 0 : Math.max(header.seaLevel, lowest);
    this.heightScale = exaggeration / (this.isPlanet ? 1 : this.side);
    /** Far below all ground, if none is to be under water. */
    this.sea = hasWater && header.seaLevel >= lowest ? this.raised(header.seaLevel) : -1e6;
    this.top = Math.max(this.raised(highest), this.sea);
    this.bottom = this.raised(lowest) - 0.02;
  }

  /** @param {number} height In the world. */
  raised(height) {
    return (height - this.datum) * this.heightScale;
  }

  /**
   * A frame's first cell and its size, along x and z.
   * @param {Frame} frame
   */
  rectangleOf({ header, size }) {
    return [...along(header.origin, this.middle, -1), ...size].map((length) => length / this.side);
  }

  /**
   * The world's x and z under a point.
   * @param {Vector} point
   */
  placeOf([x, y, z]) {
    if (!this.isPlanet) return along(this.middle, [x, z], this.side);
    const shares = [Math.atan2(x, z) / (2 * Math.PI), -Math.atan2(y, Math.hypot(x, z)) / Math.PI];
    return this.middle.map((middle, axis) => middle + shares[axis] * this.frames[0].size[axis]);
  }

  /**
   * The point on the ground or the water at a world position.
   * @param {number[]} place
   */
  pointAt(place) {
    const [x, z] = along(place, this.middle, -1).map((length) => length / this.side);
    return [x, -this.clearance([x, 0, z]), z];
  }

  /**
   * The world position that a ray meets. Where it misses, the nearest on the map to where it passes a height.
   * @param {Vector} eye
   * @param {Vector} direction
   * @param {number} height
   */
  placeAlong(eye, direction, height) {
    const passing = along(eye, direction, Math.min(Math.abs((height - eye[1]) / direction[1]) || 0, 1e3));
    return this.placeOf(this.hit(eye, direction) ?? this.overMap(passing));
  }

  /**
   * The nearest point that is over the map.
   * @param {Vector} point
   */
  overMap([x, y, z]) {
    return [clamp(x, -this.halfSize[0], this.halfSize[0]), y, clamp(z, -this.halfSize[1], this.halfSize[1])];
  }

  /** @param {number[]} place */
  finestAt(place) {
    return this.frames.findLast((frame) => frame.covers(place)) ?? this.frames[0];
  }

  /**
   * How far a point is above the ground or the water.
   * @param {Vector} point
   */
  clearance(point) {
    const place = this.placeOf(point);
    const frame = this.finestAt(place);
    const surface = Math.max(
      this.raised(frame.heightAt(place, this.hasWater ? frame.surface : frame.heights)),
      this.sea,
    );
    return (this.isPlanet ? Math.hypot(...point) - 1 : point[1]) - surface;
  }

  /** @param {Vector} point */
  isOverMap([x, , z]) {
    return this.isPlanet || (Math.abs(x) <= this.halfSize[0] && Math.abs(z) <= this.halfSize[1]);
  }

  /**
   * Where a ray first meets the surface from above.
   * @param {Vector} eye
   * @param {Vector} direction
   */
  hit(eye, direction) {
    const end = Math.hypot(...eye) + 2;
    let [above, wasOver] = [0, false];
    const start = clamp(0.05 * Math.abs(this.clearance(eye)), 1e-9, 1e-2);
    for (let distance = start; distance < end; distance += Math.min(0.01 * distance, 0.002)) {
      const point = along(eye, direction, distance);
      const isOver = this.isOverMap(point);
      if (isOver && this.clearance(point) < 0) {
        if (wasOver) return this.#between(eye, direction, above, distance);
        if (point[1] > this.bottom) return null;
      }
      [above, wasOver] = [distance, isOver && point[1] > (this.isPlanet ? -Infinity : this.bottom)];
    }
    return null;
  }

  /**
   * @param {Vector} eye
   * @param {Vector} direction
   * @param {number} above
   * @param {number} below
   */
  #between(eye, direction, above, below) {
    for (let round = 0; round < 20; round++) {
      const middle = (above + below) / 2;
      if (this.clearance(along(eye, direction, middle)) < 0) below = middle;
      else above = middle;
    }
    return along(eye, direction, above);
  }

  /** The players' starts. */
  starts() {
    const { starts, sceneCells } = this.frames[0].header;
    return starts.map(({ cell, radius }) => {
      const [x, z] = cell.map(
        (own, axis) => this.halfSize[axis] * clamp((2 * own) / (sceneCells[axis] - 1) - 1, -1, 1),
      );
      return { point: [x, -this.clearance([x, 0, z]), z], radius: radius / (Math.max(...sceneCells) - 1) };
    });
  }
}
