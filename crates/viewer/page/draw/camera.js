// A camera that circles a target. Points on the screen run from −1 to 1, with y up.

import { along, clamp, dot, eased, unit } from "./vector.js";

/** @typedef {import("./vector.js").Vector} Vector */

/** The tangent of half the angle of view, from top to bottom. */
const SPREAD = 0.32;
/** Where the whole map's middle is shown: the tools take the left. */
const HOME = [0.07, 0];
/** The nearest that it comes, in world units and in sides of the map. */
const LEAST_DISTANCE = [8, 0.004];

/** What a camera sees at one moment. */
export class Sight {
  /** @param {Camera} camera */
  constructor(camera) {
    this.eye = camera.eye();
    this.axes = camera.axes();
    this.spread = camera.spread();
    /** The normals of its four sides, which point inward. */
    this.planes = [0, 1].flatMap((axis) =>
      [-1, 1].map((sign) =>
        unit(
          along(
            this.axes[axis].map((part) => sign * part),
            this.axes[2],
            -this.spread[axis],
          ),
        ),
      ),
    );
  }

  /**
   * Whether any of a box may be in it.
   * @param {Vector} low
   * @param {Vector} high
   */
  meets(low, high) {
    const furthest = (/** @type {Vector} */ plane) =>
      plane.map((part, axis) => (part > 0 ? high : low)[axis] - this.eye[axis]);
    return this.planes.every((plane) => dot(plane, furthest(plane)) >= 0);
  }

  /**
   * A point's place on the screen, and its depth.
   * @param {Vector} point
   */
  project(point) {
    const [x, y, back] = this.axes.map((axis) => dot(along(point, this.eye, -1), axis));
    return [x / -back / this.spread[0], y / -back / this.spread[1], -back];
  }
}

export class Camera {
  /** @type {import("./landscape.js").Landscape | null} */
  landscape = null;
  target = [0, 0, 0];
  yaw = 0;
  pitch = 0.6;
  distance = 2;
  aspect = 1;

  /** Steps back until all of the map is on the screen. */
  goHome() {
    if (!this.landscape) return;
    const { isPlanet, halfSize, top, bottom } = this.landscape;
    if (isPlanet) {
      [this.target, this.yaw, this.pitch] = [[0, 0, 0], 0, 0.3];
      this.distance = (1.25 + top) / (SPREAD * Math.min(this.aspect, 1));
      return;
    }
    [this.target, this.yaw, this.pitch, this.distance] = [[0, 0, 0], -0.35, 0.62, 3];
    const corners = [-1, 1].flatMap((x) =>
      [-1, 1].flatMap((z) => [bottom, top / 2].map((y) => [x * halfSize[0], y, z * halfSize[1]])),
    );
    // Each round centres the corners on the screen, and brings them nearer to its edges.
    for (let round = 0; round < 12; round++) {
      const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => this.sight().project(corner)[axis]));
      const [x, y] = [xs, ys].map(
        (own, axis) => ((Math.max(...own) + Math.min(...own)) / 2 - HOME[axis]) * this.spread()[axis] * this.distance,
      );
      this.target = along(along(this.target, this.axes()[0], x / 2), [0, 1, 0], y / 2);
      this.distance *= Math.sqrt(
        Math.max(...xs.map((own) => Math.abs(own - HOME[0]) / 0.87), ...ys.map((own) => Math.abs(own) / 0.82)),
      );
    }
  }

  /** To the right, up, and back from the target. */
  axes() {
    const [sinYaw, cosYaw, sinPitch, cosPitch] = [this.yaw, this.pitch].flatMap((angle) => [
      Math.sin(angle),
      Math.cos(angle),
    ]);
    return [
      [cosYaw, 0, -sinYaw],
      [-sinYaw * sinPitch, cosPitch, -cosYaw * sinPitch],
      [sinYaw * cosPitch, sinPitch, cosYaw * cosPitch],
    ];
  }

  /** It rides up over ground that is in its way. */
  eye() {
    const eye = along(this.target, this.axes()[2], this.distance);
    if (this.landscape?.isPlanet === false && this.landscape.isOverMap(eye)) {
      eye[1] += Math.max(0.08 * this.distance - this.landscape.clearance(eye), 0);
    }
    return eye;
  }

  /** The tangents of half the angles of view. */
  spread() {
    return [SPREAD * this.aspect, SPREAD];
  }

  /** The nearest and the furthest that is drawn. */
  depths() {
    return [this.landscape?.isPlanet ? 0.02 : 0.02 * this.distance, this.distance + 4];
  }

  /** @param {number[]} point On the screen. */
  ray([x, y]) {
    const [[right, up, back], [across, upward]] = [this.axes(), this.spread()];
    return unit(
      along(
        along(
          back.map((part) => -part),
          right,
          x * across,
        ),
        up,
        y * upward,
      ),
    );
  }

  sight() {
    return new Sight(this);
  }

  /** Where the finest ground is wanted, and how far off that is. It is low on the screen, where the ground is nearer. */
  focus() {
    const eye = this.eye();
    const point = this.landscape?.hit(eye, this.ray([0, -0.35])) ?? this.target;
    return { point, distance: Math.min(Math.hypot(...along(point, eye, -1)), this.distance) };
  }

  /** From 0, for a map on a table, to 1 for a place under a sky. */
  outdoors() {
    if (this.landscape?.isPlanet !== false) return 0;
    return eased(this.distance, 1, 0.4) * eased(this.distance * this.landscape.side, 400e3, 100e3);
  }

  /** The world units that the screen's height spans, at the ground in its middle, or else at the target. */
  span() {
    const [eye, { landscape }] = [this.eye(), this];
    const middle = this.distance > 0 && landscape?.hit(eye, this.ray([0, 0]));
    const distance = middle ? Math.hypot(...along(middle, eye, -1)) : this.distance;
    return 2 * SPREAD * distance * (landscape?.side ?? 1);
  }

  /** @param {number[]} step On the screen. */
  orbit([x, y]) {
    const isPlanet = this.landscape?.isPlanet;
    // On a planet the ground keeps under the pointer.
    const speed = isPlanet ? SPREAD * (this.distance - 1) : 1.3;
    this.yaw -= x * this.aspect * speed;
    this.pitch = clamp(this.pitch - y * speed, isPlanet ? -1.5 : 0.06, isPlanet ? 1.5 : Math.PI / 2);
  }

  /** @param {number[]} step On the screen. */
  pan([x, y]) {
    if (!this.landscape || this.landscape.isPlanet) return this.orbit([x, y]);
    const [[right], reach] = [this.axes(), this.distance * SPREAD];
    const ahead = [-Math.sin(this.yaw), 0, -Math.cos(this.yaw)];
    const moved = along(
      along(this.target, right, -x * this.aspect * reach),
      ahead,
      (-y * reach) / Math.max(Math.sin(this.pitch), 0.3),
    );
    this.#aimAt(moved, Math.min(Math.hypot(x, y), 1));
  }

  /**
   * @param {number} factor On the distance.
   * @param {Vector | null} anchor It keeps its place on the screen.
   */
  zoom(factor, anchor) {
    if (!this.landscape) return;
    if (this.landscape.isPlanet) {
      this.distance = clamp(1 + (this.distance - 1) * factor, 1.25 + this.landscape.top, 20);
      return;
    }
    if (factor < 1) this.#aimAtGround();
    const before = this.distance;
    this.distance = clamp(before * factor, Math.min(LEAST_DISTANCE[0] / this.landscape.side, LEAST_DISTANCE[1]), 20);
    const share = 1 - this.distance / before;
    if (anchor) this.#aimAt(along(this.target, along(anchor, this.target, -1), share), 0);
    else this.#aimAt(this.target, Math.max(share, 0));
  }

  /** Finer ground may lie far above or below the target. This changes nothing on the screen. */
  #aimAtGround() {
    const eye = this.eye();
    const ground = this.landscape?.hit(eye, this.ray([0, 0]));
    const distance = ground ? Math.hypot(...along(ground, eye, -1)) : Infinity;
    if (ground && distance < 4 * this.distance) [this.target, this.distance] = [ground, distance];
  }

  /**
   * @param {Vector} target
   * @param {number} pull How far it then sinks or rises to the ground, from 0 to 1.
   */
  #aimAt(target, pull) {
    if (!this.landscape) return;
    this.target = this.landscape.overMap(target);
    this.target[1] -= pull * this.landscape.clearance(this.target);
  }
}
