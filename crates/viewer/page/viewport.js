// The 3D view: the ground on the screen, the camera, and how the user moves it.

import { CloseUps } from "./close-ups.js";
import { byId, element } from "./dom.js";
import { Camera } from "./draw/camera.js";
import { connectGestures } from "./draw/gestures.js";
import { Landscape, suitableExaggeration } from "./draw/landscape.js";
import { Renderer } from "./draw/renderer.js";
import * as notices from "./notices.js";
import { OVERLAYS } from "./overlays.js";
import { hideReadout, showReadout } from "./readout.js";

/** As in the engine's pictures. */
const COLOR_OF_PLAYER = ["#de2828", "#fad61e", "#9632d2", "#fa8214", "#14dce6", "#fa6ec8", "#181818", "#1e32f0"];

/** @param {string} name */
function setting(name) {
  return /** @type {HTMLInputElement} */ (byId("look", HTMLFormElement).elements.namedItem(name));
}

export class Viewport {
  #canvas = byId("terrain", HTMLCanvasElement);
  #renderer = new Renderer(this.#canvas, () => this.#redraw());
  #camera = new Camera();
  #closeUps = new CloseUps(
    (frames) => this.#lay(frames),
    (error) => notices.showError("No close-up could be made", error),
  );
  /** @type {{ pass: import("./passes.js").Pass, landscape: Landscape } | null} */
  #shown = null;
  #overlay = OVERLAYS.colour;
  #isHeld = false;

  constructor() {
    if (!this.#renderer.isAvailable)
      notices.showError("Nothing can be drawn", new Error("This browser has no WebGL 2, or has it turned off."));
    connectGestures(this.#canvas, this.#camera, {
      pick: (point) => this.#shown?.landscape.hit(this.#camera.eye(), this.#camera.ray(point)) ?? null,
      moved: () => this.#moved(),
      pointed: (point) => this.#point(point),
    });
    new ResizeObserver(() => this.#redraw()).observe(this.#canvas);
    byId("home").onclick = () => {
      this.#camera.goHome();
      this.#moved();
    };
    byId("open-look").onclick = () => {
      byId("look").hidden = !byId("look").hidden;
      byId("open-look").ariaExpanded = String(!byId("look").hidden);
    };
    byId("look").oninput = ({ target }) => {
      if (target === setting("finer")) this.#closeUps.forget();
      this.#lay(target === setting("finer") ? [] : (this.#shown?.landscape.frames.slice(1) ?? []));
      this.#moved();
    };
  }

  /** The next ground gets a camera and a height scale of its own. */
  forget() {
    this.#shown = null;
  }

  /** Until the next final ground. A close-up of the old one would only delay that. */
  holdCloseUps() {
    this.#isHeld = true;
    this.#closeUps.stop();
  }

  /**
   * @param {import("./passes.js").Pass} pass
   * @param {import("./overlays.js").Overlay} overlay
   */
  show(pass, overlay) {
    const isNew = this.#shown?.landscape.isPlanet !== pass.plan.isPlanet;
    const [slider, suitable] = [setting("exaggeration"), Math.log10(suitableExaggeration(pass))];
    // A scale that followed every change would hide those of the heights.
    if (isNew || Math.abs(suitable - Number(slider.dataset.suitable)) > 0.5) {
      [slider.min, slider.max] = [String(Math.min(suitable - 1, -0.5)), String(Math.max(suitable + 1, 0.5))];
      slider.value = slider.dataset.suitable = String(suitable);
    }
    this.#shown = { pass, landscape: this.#landscape([pass.frame]) };
    [this.#overlay, this.#isHeld] = [overlay, !pass.isFinal];
    this.#closeUps.forget();
    this.#lay([]);
    if (isNew) this.#camera.goHome();
    this.#moved();
  }

  /** @param {import("./frame.js").Frame[]} frames */
  #landscape(frames) {
    const exaggeration = Number((10 ** setting("exaggeration").valueAsNumber).toPrecision(2));
    return new Landscape(frames, exaggeration, setting("water").checked);
  }

  /** @param {import("./frame.js").Frame[]} closeUps */
  #lay(closeUps) {
    if (!this.#shown) return;
    const { plan, frame } = this.#shown.pass;
    const landscape = this.#landscape([frame, ...closeUps]);
    this.#shown.landscape = this.#camera.landscape = landscape;
    this.#camera.aspect = this.#canvas.clientWidth / this.#canvas.clientHeight;

    const finest = closeUps.at(-1) ?? frame;
    const cells = frame.size.map((size, axis) =>
      plan.cells[axis] > 1 ? 1 + Math.round(size / finest.header.spacing[axis]) : 1,
    );
    const parts = [`${plan.cells.join(" × ")} cells`];
    if (Math.abs(Math.max(...cells) / Math.max(...plan.cells) - 1) > 0.01) {
      parts.push(`${closeUps.length > 0 ? "close-up as" : "shown"} at ${cells.join(" × ")}`);
    }
    if (landscape.exaggeration !== 1) parts.push(`heights × ${landscape.exaggeration}`);
    notices.describe(parts.join(" · "));
    this.#redraw();
  }

  #moved() {
    this.#redraw();
    if (!this.#shown || this.#isHeld || this.#shown.landscape.isPlanet) return;
    const { pass, landscape } = this.#shown;
    const { plan, frame, request } = pass;
    const mayBeFiner = plan.isLocal && !request.overlay;
    const ownCells = Math.max(...(mayBeFiner ? plan.cells : frame.header.sceneCells), 2);
    const leastSpacing = mayBeFiner && setting("finer").checked ? 0 : (0.99 * landscape.side) / (ownCells - 1);
    this.#closeUps.follow(
      pass,
      landscape.placeOf(this.#camera.target),
      this.#camera.distance * landscape.side,
      leastSpacing,
    );
  }

  /** @param {number[] | null} point In the space that is drawn. */
  #point(point) {
    if (!point || !this.#shown) return hideReadout();
    const { pass, landscape } = this.#shown;
    const place = landscape.placeOf(point);
    showReadout(place, landscape.finestAt(place), pass.plan, this.#overlay);
  }

  #redraw() {
    if (this.#canvas.ariaBusy === "true") return;
    this.#canvas.ariaBusy = "true";
    requestAnimationFrame(() => {
      this.#canvas.ariaBusy = "false";
      if (this.#shown) this.#draw(this.#shown.landscape);
    });
  }

  /** @param {Landscape} landscape */
  #draw(landscape) {
    const { clientWidth, clientHeight } = this.#canvas;
    const [direction, height] = ["sunDirection", "sunHeight"].map(
      (name) => (setting(name).valueAsNumber * Math.PI) / 180,
    );
    const sun = [Math.sin(direction) * Math.cos(height), Math.sin(height), -Math.cos(direction) * Math.cos(height)];
    const starts = setting("starts").checked ? landscape.starts() : [];
    this.#camera.aspect = clientWidth / clientHeight;
    this.#renderer.draw(landscape, this.#camera, { sun, overlay: this.#overlay, starts });

    const pins = starts.map(({ point }, player) => {
      const [x, y, depth] = this.#camera.project(point);
      const pin = element("div", { hidden: depth <= 0 }, element("span", {}, String(player + 1)));
      Object.assign(pin.style, {
        left: `${50 + 50 * x}%`,
        top: `${50 - 50 * y}%`,
        background: COLOR_OF_PLAYER[player],
      });
      return pin;
    });
    byId("pins").replaceChildren(...pins);
  }
}
