// A camera at the height of a person's eyes, and the keys that move it. World units are taken for metres.

import { isForControl } from "../dom.js";
import { Camera } from "./camera.js";
import { along, clamp } from "./vector.js";

const EYE_HEIGHT = 1.7;
const METRES_AHEAD = 30;
const SPREAD = 0.55;
/** In metres a second, and with Shift. */
const SPEEDS = [5, 40];
const RADIANS_A_SECOND = 1.6;
/** Each is a step to the right, a step ahead, and a turn to the left. They go by place, not by letter. */
const MOVE_OF_KEY = new Map(
  Object.entries({
    KeyW: [0, 1, 0],
    KeyS: [0, -1, 0],
    KeyA: [-1, 0, 0],
    KeyD: [1, 0, 0],
    ArrowUp: [0, 1, 0],
    ArrowDown: [0, -1, 0],
    ArrowLeft: [0, 0, 1],
    ArrowRight: [0, 0, -1],
  }),
);

export class Walker extends Camera {
  /**
   * It turns away from a slope that would fill the view.
   * @param {import("./landscape.js").Landscape} landscape
   * @param {number[]} place
   * @param {number} yaw
   */
  constructor(landscape, place, yaw) {
    super();
    const target = landscape.pointAt(place);
    const rise = (/** @type {number} */ own) => {
      const ahead = landscape.pointAt(along(place, [Math.sin(own), Math.cos(own)], -METRES_AHEAD));
      return ((ahead[1] - target[1]) * landscape.side) / METRES_AHEAD / landscape.exaggeration;
    };
    const turned = [0, 1, -1, 2, -2, 3, -3, 4].map((eighths) => yaw + (eighths * Math.PI) / 4);
    Object.assign(this, { target, yaw: turned.find((own) => rise(own) < 0.05) ?? yaw, pitch: 0.02, distance: 0 });
  }

  /** @override */
  eye() {
    if (!this.landscape) return this.target;
    return along(this.target, [0, 1, 0], EYE_HEIGHT / this.landscape.side - this.landscape.clearance(this.target));
  }

  /** @override */
  spread() {
    return [SPREAD * this.aspect, SPREAD];
  }

  /** @override */
  depths() {
    return [Math.min(0.4 / (this.landscape?.side ?? 1), 0.01), 4];
  }

  /** @override */
  focus() {
    return { point: this.eye(), distance: 0 };
  }

  /**
   * @override
   * @param {number[]} step On the screen.
   */
  orbit([x, y]) {
    this.yaw -= x * this.aspect;
    this.pitch = clamp(this.pitch - y, -1.4, 1.4);
  }

  /**
   * @override
   * @param {number[]} step On the screen.
   */
  pan([x, y]) {
    this.step(-20 * x, -20 * y);
  }

  /**
   * @override
   * @param {number} factor
   */
  zoom(factor) {
    this.step(0, -25 * Math.log(factor));
  }

  /**
   * In metres.
   * @param {number} right
   * @param {number} ahead
   */
  step(right, ahead) {
    if (!this.landscape) return;
    const [sine, cosine] = [Math.sin(this.yaw), Math.cos(this.yaw)];
    const way = [right * cosine - ahead * sine, 0, -right * sine - ahead * cosine];
    this.target = this.landscape.overMap(along(this.target, way, 1 / this.landscape.side));
  }
}

/**
 * A key moves the walker for as long as it is held.
 * @param {() => Walker | null} current
 * @param {() => void} moved
 */
export function connectWalkingKeys(current, moved) {
  /** @type {Set<string>} */
  const held = new Set();
  let [isRunning, last] = [false, 0];
  const advance = () => {
    const [walker, now] = [current(), performance.now()];
    const seconds = Math.min((now - last) / 1000, 0.5);
    const moves = [...held].map((key) => MOVE_OF_KEY.get(key) ?? []);
    const [right, ahead, turn] = moves.reduce((sum, move) => along(sum, move, seconds), [0, 0, 0]);
    last = now;
    if (!walker || held.size === 0) return;
    walker.yaw += turn * RADIANS_A_SECOND;
    walker.step(right * SPEEDS[Number(isRunning)], ahead * SPEEDS[Number(isRunning)]);
    moved();
  };
  const go = () => {
    advance();
    if (held.size > 0) requestAnimationFrame(go);
  };
  window.addEventListener("keydown", (event) => {
    isRunning = event.shiftKey;
    if (!current() || !MOVE_OF_KEY.has(event.code) || isForControl(event)) return;
    event.preventDefault();
    advance();
    if (held.size === 0) requestAnimationFrame(go);
    held.add(event.code);
  });
  window.addEventListener("keyup", (event) => {
    advance();
    isRunning = event.shiftKey;
    held.delete(event.code);
  });
  window.addEventListener("blur", () => held.clear());
}
