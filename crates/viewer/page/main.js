// Joins the job, the panel and the 3D view.

import * as api from "./api.js";
import { byId, element, spelled } from "./dom.js";
import { connectExports } from "./exporting.js";
import { offer } from "./hand-out.js";
import { Keeper } from "./keeping.js";
import * as notices from "./notices.js";
import { OVERLAYS, learnBiomes, showLegend } from "./overlays.js";
import { Editor } from "./panel/editor.js";
import { showGallery } from "./panel/gallery.js";
import { connectMapControls, fillMapControls } from "./panel/map.js";
import { Schema } from "./panel/schema.js";
import { StageCards } from "./panel/stages.js";
import { indexOf } from "./panel/starters.js";
import { Passes } from "./passes.js";
import { Sketch } from "./sketch/sketch.js";
import { Viewport } from "./viewport.js";

const { presets, biomes, fileName, ...catalogue } = await api.catalogue();
const schema = new Schema(catalogue.schema);
learnBiomes(biomes);

/** What the user wants to see of the job. */
const choice = { stageCount: /** @type {number | null} */ (null), overlay: "colour", maskIndex: 0 };
/** What the next plan and the next ground must do. */
const pending = { controls: true, newSubject: true };
/** The text that the passes under way were started for. */
let askedText = "";
/** @type {Parameters<Viewport["show"]> | null} */
let lastGood = null;

const viewport = new Viewport();
const editor = new Editor(({ isSliding, isNewShape, isNewText, isNewSubject }) => {
  keeper.isFileBroken = false;
  pending.controls ||= Boolean(isNewShape || isNewText);
  pending.newSubject ||= Boolean(isNewSubject);
  if (isNewSubject) choice.stageCount = null;
  if (isNewText) sketch.putDown();
  if (isNewShape) {
    byId("controls").hidden = false;
    cards.build();
  }
  refresh(isSliding);
});
const keeper = new Keeper(editor, fileName, () => {
  passes.forget();
  refresh();
});
const sketch = new Sketch(editor, viewport, (path) => {
  cards.reveal(path);
  markCards();
});
const land = () => ({
  side: viewport.landscape?.side ?? 1000,
  range: viewport.landscape?.frames[0].header.range ?? [0, 0],
});
const cards = new StageCards(
  { editor, schema, land, draw: (path) => sketch.redraw(path) },
  {
    ground: (index) => choose({ stageCount: choice.stageCount === index + 1 ? null : index + 1 }),
    mask(index) {
      const isShown = choice.overlay === "mask" && choice.maskIndex === index;
      const stageCount = index < (choice.stageCount ?? Infinity) ? choice.stageCount : null;
      choose({ overlay: isShown ? "colour" : "mask", maskIndex: index, stageCount });
    },
  },
);
const overlayButtons = Object.entries(OVERLAYS).map(([name, { label, title }]) =>
  element("button", { name, title, disabled: true, onclick: () => choose({ overlay: name }) }, label),
);

const passes = new Passes({
  wish: () => ({ job: (askedText = editor.text), stageCount: choice.stageCount }),
  planned(plan) {
    fitChoice(plan);
    if (askedText === editor.text) showControls(plan);
    // The engine does not count stages that are switched off.
    const earlier = plan.resolved.pipeline.slice(0, choice.maskIndex);
    if (choice.overlay === "mask")
      return { mask: earlier.filter((/** @type {api.Json} */ own) => own.enabled !== false).length };
    return OVERLAYS[choice.overlay].stops && choice.overlay;
  },
  arrived(pass) {
    const stage = pass.plan.resolved.pipeline[choice.maskIndex]?.stage;
    /** @type {Parameters<Viewport["show"]>} */
    const shown = [pass, OVERLAYS[choice.overlay]];
    if (pending.newSubject) viewport.forget();
    pending.newSubject = false;
    viewport.show(...shown);
    offer(pass.plan);
    showLegend(
      OVERLAYS[choice.overlay],
      choice.overlay === "mask" ? `${spelled(stage)}, stage ${choice.maskIndex + 1}` : "",
    );
    if (!keeper.isFileBroken) notices.hideError();
    if (!pass.isFinal) return;
    lastGood = shown;
    notices.showWarnings([...keeper.warnings, ...pass.plan.warnings, ...pass.frame.header.warnings]);
    keeper.store();
    notices.setState("ready");
  },
  failed(error) {
    notices.showError("This job cannot run", error);
    notices.markField(error instanceof api.Refusal ? error.key : "");
    notices.setState("failed");
    if (!lastGood) return;
    // A draft may have worked where the map did not.
    viewport.show(...lastGood);
    offer(lastGood[0].plan);
  },
});

/** @param {Partial<typeof choice>} change */
function choose(change) {
  Object.assign(choice, change);
  refresh();
}

function refresh(isSliding = false) {
  keeper.showState();
  byId("undo", HTMLButtonElement).disabled = editor.history.past.length === 0;
  byId("redo", HTMLButtonElement).disabled = editor.history.future.length === 0;
  notices.setState("working");
  viewport.hold();
  if (isSliding) passes.restartSoon();
  else passes.restart();
}

/**
 * Drops what the job does not have.
 * @param {api.Plan} plan
 */
function fitChoice({ resolved, isPlanet }) {
  /** @type {api.Json[]} */
  const stages = resolved.pipeline.slice(0, choice.stageCount ?? Infinity);
  const hasMask = stages.map((stage) => schema.hasMask(stage));
  if (!hasMask[choice.maskIndex]) choice.maskIndex = hasMask.indexOf(true);
  for (const button of overlayButtons) {
    const { needsPlane, needsClimate } = OVERLAYS[button.name];
    button.hidden = Boolean(needsClimate) && indexOf(stages, ["climate"]) < 0;
    button.disabled =
      button.hidden || Boolean(needsPlane && isPlanet) || (button.name === "mask" && choice.maskIndex < 0);
    if (button.disabled && choice.overlay === button.name) choice.overlay = "colour";
  }
  for (const button of overlayButtons) button.ariaPressed = String(button.name === choice.overlay);
}

/** @param {api.Plan} plan */
function showControls(plan) {
  editor.adopt(plan);
  byId("controls").hidden = false;
  byId("name").textContent = plan.id;
  document.title = `${plan.id} · Heightmap`;
  fillMapControls(plan);
  if (pending.newSubject) cards.openRichest();
  if (pending.controls) cards.build();
  pending.controls = false;
  markCards();
  notices.markField("");
}

function markCards() {
  cards.mark(choice.stageCount, choice.overlay === "mask" ? choice.maskIndex : null);
}

/** @param {"undo" | "redo"} way */
function step(way) {
  sketch.putDown();
  editor.step(way);
}

/** @param {KeyboardEvent} event */
function onShortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog[open]")) return;
  const [key, { target }] = [event.key.toLowerCase(), event];
  // Text that is being typed has its own undo.
  const isTyping = target instanceof HTMLElement && "isTyping" in target.dataset;
  if (key === "s") {
    // Leaving a box enters what was typed in it.
    byId("terrain").focus();
    keeper.save(event.shiftKey || !keeper.fileName);
  } else if ((key === "z" || key === "y") && !isTyping) step(key === "y" || event.shiftKey ? "redo" : "undo");
  else return;
  event.preventDefault();
}

function showPresets() {
  const card = (/** @type {[string, string]} */ [preset, note]) => {
    const keys = {
      job_id: keeper.fileName ? editor.keys.job_id : preset,
      width: preset === "planet" ? 2049 : 1025,
      height: 1025,
      seed: editor.resolved.random_seed ?? 2,
      preset,
    };
    return {
      title: spelled(preset),
      note: note.split(/(?<=\.) /)[0],
      keys,
      isCurrent: (editor.keys.preset?.name ?? editor.keys.preset) === preset,
      pick: () => keeper.startFrom(JSON.stringify(keys)),
    };
  };
  showGallery("Start from a preset", presets.map(card));
}

byId("overlays").append(...overlayButtons);
byId("presets").onclick = showPresets;
byId("undo").onclick = () => step("undo");
byId("redo").onclick = () => step("redo");
window.addEventListener("keydown", onShortcut);
for (const type of ["input", "change", "focusout"]) {
  byId("controls").addEventListener(type, ({ target }) => {
    if (target instanceof HTMLElement)
      target.toggleAttribute("data-is-typing", type === "input" && !target.hasAttribute("type"));
  });
}
connectMapControls(editor);
connectExports(editor, schema);
keeper.start();
if (!fileName && !editor.text) showPresets();
