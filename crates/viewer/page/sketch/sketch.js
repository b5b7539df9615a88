// Drawing on the ground: the tools, and the outlines and handles over the picture.

import { byId, element, icon, isForControl, spelled, svgElement } from "../dom.js";
import { pointIn } from "../draw/gestures.js";
import { along } from "../draw/vector.js";
import { setting } from "../look.js";
import { keyOf } from "../panel/fields.js";
import { Chart } from "./chart.js";
import { FEATURES, redrawing } from "./features.js";
import { divided } from "./lines.js";
import { Pen } from "./pen.js";
import { removeShape, shapesOf } from "./shapes.js";

/** @typedef {import("./shapes.js").Shape} Shape */
/** @typedef {import("./shapes.js").Handle} Handle */
/** @typedef {import("../panel/editor.js").Path} Path */

const RADIUS_OF_ROLE = { move: 7, point: 5.5, size: 5.5, new: 4 };
const WALKING = "W, A, S and D walk, Shift runs, and dragging looks about. Escape leaves.";

export class Sketch {
  #layer = /** @type {SVGSVGElement} */ (document.querySelector("#sketch"));
  /** @type {Pen | null} */
  #pen = null;
  /** @type {{ onMove: (event: PointerEvent) => void, onEnd: () => void } | null} */
  #drag = null;
  #selected = "";
  #tools;
  #buttons;
  #editor;
  #viewport;
  #reveal;

  /**
   * @param {import("../panel/editor.js").Editor} editor
   * @param {import("../viewport.js").Viewport} viewport
   * @param {(path: Path) => void} reveal Shows a shape's controls.
   */
  constructor(editor, viewport, reveal) {
    this.#editor = editor;
    this.#viewport = viewport;
    this.#reveal = reveal;
    const finish = (/** @type {import("./features.js").Stroke} */ { points }) => (viewport.walkFrom(points[0]), null);
    /** @type {typeof FEATURES} */
    const tools = { ...FEATURES, walk: { shape: "point", hint: "Click where you want to stand.", finish } };
    this.#tools = tools;
    this.#buttons = Object.entries(tools).map(([name, tool]) =>
      element("button", { name, disabled: true, onclick: () => this.#toggle(tool) }, icon(name), spelled(name)),
    );
    byId("features").append(...this.#buttons.slice(0, -1));
    byId("walking").append(...this.#buttons.slice(-1));
    viewport.onDraw = () => this.#draw();
    this.#connectPointer();
    window.addEventListener("keydown", (event) => isForControl(event) || this.#onKey(event));
  }

  /** @param {Path} path Of a mask's shape, which the user is to draw. */
  redraw(path) {
    this.#selected = keyOf(path);
    this.#take(redrawing(path));
  }

  /** For when the job has changed under it. */
  putDown() {
    [this.#pen, this.#selected] = [null, ""];
    this.#draw();
  }

  /** @param {import("./features.js").Tool} tool */
  #toggle(tool) {
    if (tool === this.#tools.walk && this.#viewport.isWalking) this.#viewport.stopWalking();
    else this.#take(this.#pen?.tool === tool ? null : tool);
  }

  /** @param {import("./features.js").Tool | null} tool */
  #take(tool) {
    this.#pen = tool && new Pen(tool);
    byId("terrain").focus();
    this.#draw();
  }

  #chart() {
    return new Chart(this.#editor.resolved.world);
  }

  /** @param {KeyboardEvent} event */
  #onKey({ key, target }) {
    const shape = this.#shapes().find((own) => own.key === this.#selected);
    if (key === "Escape" && !this.#pen && this.#viewport.isWalking) this.#viewport.stopWalking();
    else if (key === "Escape") this.putDown();
    else if (key === "Enter" && !(target instanceof HTMLButtonElement)) this.#finish();
    else if (key === "Backspace" && this.#pen) this.#pen.takeBack();
    else if ((key === "Delete" || key === "Backspace") && shape) {
      this.putDown();
      removeShape(this.#editor, shape.path);
    } else return;
    this.#draw();
  }

  #connectPointer() {
    const layer = this.#layer;
    layer.onpointerdown = (event) => {
      const [pen, { landscape, camera }] = [this.#pen, this.#viewport];
      if (!pen || event.button !== 0 || !landscape) return;
      const isFirst = pen.outline().length === 0;
      if (isFirst && pen.tool.shape !== "line" && !landscape.hit(camera.eye(), camera.ray(pointIn(layer, event))))
        return;
      pen.press(this.#spotOf(event, landscape, 0));
      this.#hold(
        event,
        () => {},
        () => pen.release() && this.#finish(),
      );
    };
    layer.onpointermove = (event) => {
      const { landscape } = this.#viewport;
      this.#drag?.onMove(event);
      if (landscape) this.#pen?.move(this.#spotOf(event, landscape, 0));
      if (this.#drag || this.#pen) this.#draw();
    };
    layer.onpointerup = layer.onpointercancel = () => {
      const drag = this.#drag;
      this.#drag = null;
      drag?.onEnd();
    };
    layer.ondblclick = (event) => {
      event.stopPropagation();
      this.#finish();
    };
    byId("terrain").addEventListener("pointerdown", (down) => {
      const onUp = (/** @type {PointerEvent} */ up) => Math.hypot(up.x - down.x, up.y - down.y) < 3 && this.putDown();
      window.addEventListener("pointerup", onUp, { once: true });
    });
  }

  /**
   * Keeps a press from the camera.
   * @param {PointerEvent} event
   * @param {(event: PointerEvent) => void} onMove
   * @param {() => void} onEnd
   */
  #hold(event, onMove, onEnd) {
    event.stopPropagation();
    event.preventDefault();
    byId("terrain").focus();
    this.#layer.setPointerCapture(event.pointerId);
    this.#drag = { onMove, onEnd };
    this.#draw();
  }

  /**
   * @param {MouseEvent} event
   * @param {import("../draw/landscape.js").Landscape} landscape
   * @param {number} height That a ray which misses the ground is taken to.
   */
  #spotOf(event, landscape, height) {
    const { camera } = this.#viewport;
    return {
      place: landscape.placeAlong(camera.eye(), camera.ray(pointIn(this.#layer, event)), height),
      pixel: [event.x, event.y],
    };
  }

  async #finish() {
    const [pen, { landscape, camera }] = [this.#pen, this.#viewport];
    const stroke = landscape && pen?.stroke(Math.min(camera.span() || 100, landscape.side));
    if (!pen || !stroke) return this.#take(pen?.tool ?? null);
    this.#take(null);
    const path = await pen.tool.finish({
      ...stroke,
      editor: this.#editor,
      chart: this.#chart(),
      ground: landscape.frames[0],
    });
    if (path) this.#select(path);
  }

  /** @param {Path} path */
  #select(path) {
    this.#selected = keyOf(path);
    this.#reveal(path);
    this.#draw();
  }

  /**
   * @param {PointerEvent} event
   * @param {Shape} shape
   * @param {Handle} handle
   */
  #grab(event, { path }, handle) {
    const [editor, { landscape }] = [this.#editor, this.#viewport];
    const put = (/** @type {object} */ keys) => () =>
      Object.entries(keys).forEach(([key, value]) => editor.put([...path, key], value));
    if (event.button === 2 && handle.removed) editor.edit(put(handle.removed), { isNewShape: true });
    if (event.button !== 0 || !landscape) return;
    // The ground stays as it was at the press, or the shape would move the ground under the pointer.
    const spotOf = (/** @type {PointerEvent} */ own) =>
      this.#spotOf(own, landscape, landscape.pointAt(handle.place)[1]);
    const start = spotOf(event);
    let hasMoved = false;
    const onMove = (/** @type {PointerEvent} */ own) => {
      hasMoved ||= Math.hypot(own.x - event.x, own.y - event.y) >= 3;
      if (hasMoved) editor.edit(put(handle.moved(along(spotOf(own).place, start.place, -1))), { isSliding: true });
    };
    this.#selected = keyOf(path);
    this.#hold(event, onMove, () => this.#select(path));
  }

  #shapes() {
    const isShown =
      this.#viewport.landscape?.isPlanet === false && !this.#viewport.isWalking && setting("shapes").checked;
    return isShown && this.#editor.resolved.world ? shapesOf(this.#editor, this.#chart()) : [];
  }

  #draw() {
    const [pen, { landscape, camera, isWalking }] = [this.#pen, this.#viewport];
    for (const button of this.#buttons) {
      button.disabled = landscape?.isPlanet !== false;
      button.ariaPressed = String(this.#tools[button.name] === pen?.tool || (button.name === "walk" && isWalking));
    }
    const hint = pen?.tool.hint ?? (isWalking ? WALKING : "");
    Object.assign(byId("hint"), { textContent: hint, hidden: !hint });
    byId("hint").classList.toggle("is-brief", hint === WALKING);
    this.#layer.classList.toggle("is-drawing", Boolean(pen));
    if (!landscape) return;

    const [sight, { clientWidth, clientHeight }] = [camera.sight(), this.#layer];
    const pixelOf = (/** @type {number[]} */ place) => {
      const [x, y, depth] = sight.project(landscape.pointAt(place));
      return depth > 0
        ? [((1 + x) * clientWidth) / 2, ((1 - y) * clientHeight) / 2].map((own) => Number(own.toFixed(1)))
        : null;
    };
    const line = (/** @type {number[][]} */ places) => {
      const pixels = places.length > 0 ? divided(places, landscape.side / 100).map(pixelOf) : [];
      return svgElement("path", {
        d: pixels.map((own, index) => (own ? `${pixels[index - 1] ? "L" : "M"}${own}` : "")).join(""),
      });
    };
    const knob = (/** @type {Shape} */ shape, /** @type {Handle} */ handle) => {
      const [cx, cy] = pixelOf(handle.place) ?? [-99, -99];
      const title = svgElement("title", {}, handle.role === "new" ? "Add a point" : spelled(shape.name));
      const node = svgElement("circle", { cx, cy, r: RADIUS_OF_ROLE[handle.role], class: handle.role }, title);
      node.onpointerdown = (event) => this.#grab(event, shape, handle);
      return node;
    };
    const groups = this.#shapes().map((shape) => {
      const isSelected = shape.key === this.#selected;
      const knobs = shape.handles.slice(0, isSelected ? undefined : 1).map((handle) => knob(shape, handle));
      return svgElement(
        "g",
        { class: isSelected ? "is-selected" : "", "data-shape": shape.key },
        line(shape.outline),
        ...knobs.reverse(),
      );
    });
    this.#layer.replaceChildren(...groups, ...(pen ? [line(pen.outline())] : []));
  }
}
