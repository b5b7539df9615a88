// The 3D view: the ground on the screen, the camera, and how the user moves it.

import { byId, element } from "./dom.js";
import { Camera } from "./draw/camera.js";
import { REACH_OF_THINGS } from "./draw/cover.js";
import { connectGestures } from "./draw/gestures.js";
import { Landscape } from "./draw/landscape.js";
import { Renderer } from "./draw/renderer.js";
import { eased } from "./draw/vector.js";
import { Walker, connectWalkingKeys } from "./draw/walker.js";
import { spelledLength } from "./lengths.js";
import * as look from "./look.js";
import * as notices from "./notices.js";
import { OVERLAYS } from "./overlays.js";
import { hideReadout, showReadout } from "./readout.js";
import { Surroundings } from "./surroundings.js";

/** As in the engine's pictures. */
const COLOR_OF_PLAYER = ["#de2828", "#fad61e", "#9632d2", "#fa8214", "#14dce6", "#fa6ec8", "#181818", "#1e32f0"];

export class Viewport {
  #canvas = byId("terrain", HTMLCanvasElement);
  #renderer = new Renderer(this.#canvas, () => this.#redraw());
  #orbiter = new Camera();
  /** @type {Walker | null} */
  #walker = null;
  /** @type {{ pass: import("./passes.js").Pass, surroundings: Surroundings } | null} */
  #shown = null;
  #overlay = OVERLAYS.colour;
  /** Called after each picture. */
  onDraw = () => {};

  constructor() {
    const moved = () => this.#moved();
    connectGestures(byId("view"), {
      camera: () => this.camera,
      pick: (point) => this.landscape?.hit(this.camera.eye(), this.camera.ray(point)) ?? null,
      moved,
      pointed: (point) => this.#point(point),
    });
    connectWalkingKeys(() => this.#walker, moved);
    new ResizeObserver(() => this.#redraw()).observe(this.#canvas);
    byId("home").onclick = () => {
      this.#walker = null;
      this.#orbiter.goHome();
      moved();
    };
    look.connectLook((name) =>
      name === "finer" && this.#shown ? this.show(this.#shown.pass, this.#overlay) : moved(),
    );
  }

  get camera() {
    return this.#walker ?? this.#orbiter;
  }

  get landscape() {
    return this.#shown && this.camera.landscape;
  }

  get isWalking() {
    return Boolean(this.#walker);
  }

  /** The next ground gets a camera and a height scale of its own. */
  forget() {
    this.hold();
    [this.#shown, this.#walker] = [null, null];
  }

  /** Until the next ground. More of the old one would only delay that. */
  hold() {
    this.#shown?.surroundings.stop();
  }

  /**
   * @param {import("./passes.js").Pass} pass
   * @param {import("./overlays.js").Overlay} overlay
   */
  show(pass, overlay) {
    const { frame, plan, request, isFinal } = pass;
    const isNew = this.landscape?.isPlanet !== plan.isPlanet;
    const surroundings = new Surroundings(
      frame,
      { ...request, isFiner: look.setting("finer").checked },
      () => this.#moved(),
      (error) => notices.showError("No close-up could be made", error),
    );
    this.hold();
    if (!isFinal || plan.isPlanet || Math.min(...plan.cells) < 2) surroundings.stop();
    [this.#shown, this.#overlay] = [{ pass, surroundings }, overlay];
    look.suitExaggeration(pass, isNew);
    if (isNew) {
      [this.#walker, this.#orbiter.distance] = [null, 2];
      this.#lay();
      this.#orbiter.goHome();
    }
    this.#moved();
  }

  /** @param {number[]} place In the world. */
  walkFrom(place) {
    if (!this.landscape) return;
    this.#walker = new Walker(this.landscape, place, this.camera.yaw);
    this.#moved();
  }

  stopWalking() {
    this.#walker = null;
    this.#moved();
  }

  /** Makes the landscape anew, of the frames that have come. */
  #lay() {
    if (!this.#shown) return;
    const [camera, { frames }] = [this.camera, this.#shown.surroundings];
    const landscape = new Landscape(frames, look.exaggerationAt(camera.distance), look.setting("water").checked);
    // The target keeps to the ground while that is raised or lowered.
    if (!landscape.isPlanet) camera.target[1] *= landscape.exaggeration / (camera.landscape ?? landscape).exaggeration;
    camera.landscape = landscape;
    camera.aspect = this.#canvas.clientWidth / this.#canvas.clientHeight;
  }

  /** Of things, from 0 to 1. On a small map they would hide the ground from afar. */
  #growth() {
    const [{ distance }, landscape] = [this.camera, this.landscape];
    if (landscape?.isPlanet !== false || this.#overlay.isGrey || !look.setting("things").checked) return 0;
    return distance * landscape.side < 1.5 * REACH_OF_THINGS ? eased(distance, 0.5, 0.35) : 0;
  }

  #moved() {
    this.#lay();
    this.#redraw();
    if (!this.#shown || !this.landscape) return;
    const [{ point, distance }, { side }] = [this.camera.focus(), this.landscape];
    const wish = { place: this.landscape.placeOf(point), distance: distance * side, hasThings: this.#growth() > 0 };
    const showBusy = () => (byId("view").ariaBusy = String(Boolean(this.#shown?.surroundings.isBusy)));
    this.#shown.surroundings.follow(wish).then(showBusy);
    showBusy();
  }

  /** @param {number[] | null} point In the space that is drawn. */
  #point(point) {
    if (!point || !this.#shown || !this.landscape) return hideReadout();
    const place = this.landscape.placeOf(point);
    showReadout(place, this.landscape.finestAt(place), this.#shown.pass.plan, this.#overlay);
  }

  #redraw() {
    if (this.#canvas.ariaBusy === "true") return;
    this.#canvas.ariaBusy = "true";
    requestAnimationFrame(() => {
      this.#canvas.ariaBusy = "false";
      // On a slow card, pictures would queue up and the view would lag ever further behind.
      if (this.#renderer.isBusy) return this.#redraw();
      this.#lay();
      try {
        this.#draw();
      } catch (error) {
        notices.showError("Nothing can be drawn", new Error(Object(error).message));
        notices.setState("failed");
      }
    });
  }

  #draw() {
    const { landscape, camera } = this;
    if (!this.#shown || !landscape) return;
    const starts = look.setting("starts").checked ? landscape.starts() : [];
    const [{ stand }, overlay] = [this.#shown.surroundings, this.#overlay];
    describe(this.#shown.pass.plan, landscape);
    look.showScales(landscape.exaggeration, landscape.isPlanet ? 0 : camera.span() / this.#canvas.clientHeight);
    this.#renderer.draw(landscape, camera, { sun: look.sun(), overlay, starts, stand, growth: this.#growth() });

    const pins = starts.map(({ point }, player) => {
      const [x, y, depth] = camera.sight().project(point);
      const pin = element("div", { hidden: depth <= 0 }, element("span", {}, String(player + 1)));
      Object.assign(pin.style, {
        left: `${50 + 50 * x}%`,
        top: `${50 - 50 * y}%`,
        background: COLOR_OF_PLAYER[player],
      });
      return pin;
    });
    byId("pins").replaceChildren(...pins);
    this.onDraw();
  }
}

/**
 * @param {import("./api.js").Plan} plan
 * @param {Landscape} landscape
 */
function describe({ cells }, { frames }) {
  const [{ columns, rows }, { spacing }] = [frames[0].header, frames[frames.length - 1].header];
  const parts = [`${cells.join(" × ")} cells`];
  if (frames.length > 1) parts.push(`close-up on cells of ${spelledLength(Math.max(...spacing), 2)}`);
  else if (Math.max(columns, rows) < 0.99 * Math.max(...cells)) parts.push(`shown at ${columns} × ${rows}`);
  notices.describe(parts.join(" · "));
}
