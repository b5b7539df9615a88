// Moves the camera by mouse, touch and keys.

import { isForControl } from "../dom.js";
import { Walker } from "./walker.js";

/**
 * @typedef {object} Listener
 * @property {() => import("./camera.js").Camera} camera
 * @property {(point: number[]) => number[] | null} pick The ground at a point of the screen.
 * @property {() => void} moved
 * @property {(ground: number[] | null) => void} pointed
 */

/** @type {Record<string, number[]>} */
const STEP_OF_KEY = { ArrowLeft: [0.08, 0], ArrowRight: [-0.08, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] };
/** @type {Record<string, number>} */
const ZOOM_OF_KEY = { "+": 0.8, "=": 0.8, "-": 1.25, _: 1.25 };

/**
 * Where an event lies on an element, from −1 to 1 with y up.
 * @param {Element} area
 * @param {MouseEvent} event
 */
export function pointIn(area, { clientX, clientY }) {
  const { left, top, width, height } = area.getBoundingClientRect();
  return [(2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height];
}

/**
 * @param {HTMLElement} area
 * @param {Listener} listener
 */
export function connectGestures(area, { camera, pick, moved, pointed }) {
  /** @type {Map<number, number[]>} */
  const pressed = new Map();
  const pointOf = (/** @type {MouseEvent} */ event) => pointIn(area, event);

  area.onpointerdown = (event) => {
    area.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pointOf(event));
    pointed(pick(pointOf(event)));
  };
  area.onpointerup = area.onpointercancel = (event) => pressed.delete(event.pointerId);
  area.onpointerleave = (event) => event.pointerType === "touch" || pointed(null);
  area.oncontextmenu = (event) => event.preventDefault();

  area.onpointermove = (event) => {
    const [before, now] = [pressed.get(event.pointerId), pointOf(event)];
    if (!before) return pointed(pick(now));
    const step = now.map((part, axis) => part - before[axis]);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, now);
    if (other) {
      const gap = (/** @type {number[]} */ [x, y]) => Math.hypot((x - other[0]) * camera().aspect, y - other[1]) + 1e-3;
      camera().pan(step.map((part) => part / 2));
      camera().zoom(gap(before) / gap(now), pick(now.map((part, axis) => (part + other[axis]) / 2)));
    } else if (event.buttons > 1 || event.shiftKey) {
      camera().pan(step);
    } else {
      camera().orbit(step);
    }
    moved();
  };

  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    // A pinch on a trackpad comes as a wheel with Ctrl, in small steps.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
    camera().zoom(Math.exp(pixels / 600), pick(pointOf(event)));
    moved();
  };
  area.addEventListener("wheel", onWheel, { passive: false });
  area.ondblclick = (event) => {
    camera().zoom(0.4, pick(pointOf(event)));
    moved();
  };

  window.addEventListener("keydown", (event) => {
    if (isForControl(event) || camera() instanceof Walker) return;
    if (event.key in STEP_OF_KEY) camera()[event.shiftKey ? "orbit" : "pan"](STEP_OF_KEY[event.key]);
    else if (event.key in ZOOM_OF_KEY) camera().zoom(ZOOM_OF_KEY[event.key], pick([0, 0]));
    else if (event.key === "0") camera().goHome();
    else return;
    event.preventDefault();
    moved();
  });
}
