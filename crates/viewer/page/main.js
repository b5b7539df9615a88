// Joins the job, the panel and the 3D view.

import * as api from "./api.js";
import { byId, element, spelled } from "./dom.js";
import { followFile } from "./follow.js";
import { offer } from "./hand-out.js";
import * as notices from "./notices.js";
import { OVERLAYS, showLegend } from "./overlays.js";
import { Editor } from "./panel/editor.js";
import { showGallery } from "./panel/gallery.js";
import { connectMapControls, fillMapControls } from "./panel/map.js";
import { Schema } from "./panel/schema.js";
import { StageCards } from "./panel/stages.js";
import { Passes } from "./passes.js";
import { Viewport } from "./viewport.js";

const { presets, fileName, ...catalogue } = await api.catalogue();
const schema = new Schema(catalogue.schema);

/** What the user wants to see of the job. */
const choice = { stageCount: /** @type {number | null} */ (null), overlay: "colour", maskIndex: 0 };
/** The job file's last valid text, what was odd about it, and whether it is broken now. */
const file = { job: "", warnings: /** @type {string[]} */ ([]), isBroken: false };
/** What the next plan and the next ground must do. */
const pending = { controls: true, newSubject: true };
/** The text that the passes under way were started for. */
let askedText = "";
/** @type {Parameters<Viewport["show"]> | null} */
let lastGood = null;

const viewport = new Viewport();
const editor = new Editor(({ isSliding, isNewShape }) => {
  file.isBroken = false;
  if (isNewShape) {
    pending.controls = true;
    cards.build();
  }
  refresh(isSliding);
});
const cards = new StageCards(editor, schema, {
  ground: (index) => choose({ stageCount: choice.stageCount === index + 1 ? null : index + 1 }),
  mask(index) {
    const isShown = choice.overlay === "mask" && choice.maskIndex === index;
    const stageCount = index < (choice.stageCount ?? Infinity) ? choice.stageCount : null;
    choose({ overlay: isShown ? "colour" : "mask", maskIndex: index, stageCount });
  },
});
const overlayButtons = Object.entries(OVERLAYS).map(([name, { label, title }]) =>
  element("button", { name, title, disabled: true, onclick: () => choose({ overlay: name }) }, label),
);

const passes = new Passes({
  wish: () => ({ job: (askedText = editor.text), stageCount: choice.stageCount }),
  planned(plan) {
    fitChoice(plan);
    if (askedText === editor.text) showControls(plan);
    if (choice.overlay === "mask") return { mask: choice.maskIndex };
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
    if (!file.isBroken) notices.hideError();
    if (!pass.isFinal) return;
    lastGood = shown;
    notices.showWarnings([
      ...(editor.text === file.job ? file.warnings : []),
      ...pass.plan.warnings,
      ...pass.frame.header.warnings,
    ]);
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
  const isChanged = Boolean(file.job) && editor.text !== file.job;
  byId("revert").hidden = !isChanged;
  if (fileName) byId("origin").textContent = isChanged ? "Changed here" : `Following ${fileName}`;
  notices.setState("working");
  viewport.holdCloseUps();
  if (isSliding) passes.restartSoon();
  else passes.restart();
}

/**
 * Drops what the job does not have.
 * @param {api.Plan} plan
 */
function fitChoice({ resolved, isPlanet }) {
  /** @type {boolean[]} */
  const hasMask = resolved.pipeline
    .slice(0, choice.stageCount ?? Infinity)
    .map((/** @type {api.Json} */ stage) => schema.hasMask(stage));
  if (!hasMask[choice.maskIndex]) choice.maskIndex = hasMask.indexOf(true);
  for (const button of overlayButtons) {
    button.disabled =
      Boolean(OVERLAYS[button.name].needsPlane && isPlanet) || (button.name === "mask" && choice.maskIndex < 0);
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
  fillMapControls(editor);
  if (pending.newSubject) cards.openRichest();
  if (pending.controls) cards.build();
  pending.controls = false;
  cards.mark(choice.stageCount, choice.overlay === "mask" ? choice.maskIndex : null);
  notices.markField("");
}

/** @param {string} text */
function load(text, isNewSubject = false) {
  editor.text = text;
  pending.controls = true;
  pending.newSubject ||= isNewSubject;
  if (isNewSubject) choice.stageCount = null;
  refresh();
}

/** @param {api.FileReport} report */
function takeFile({ job = "", warnings = [], error }) {
  file.isBroken = Boolean(error);
  if (error) return notices.showError(`${fileName} cannot be used`, error);
  // If only an import has changed, what was changed on the page stays.
  const text = job === file.job ? editor.text : job;
  Object.assign(file, { job, warnings });
  passes.forget();
  load(text);
}

function showPresets() {
  const card = (/** @type {[string, string]} */ [preset, note]) => {
    const keys = {
      job_id: preset,
      width: preset === "planet" ? 2049 : 1025,
      height: 1025,
      seed: editor.resolved.random_seed ?? 2,
      preset,
    };
    const pick = () => {
      file.isBroken = false;
      load(JSON.stringify(keys), true);
    };
    return {
      title: spelled(preset),
      note: note.split(/(?<=\.) /)[0],
      keys,
      isCurrent: editor.keys.preset === preset,
      pick,
    };
  };
  showGallery("Start from a preset", presets.map(card));
}

byId("overlays").append(...overlayButtons);
byId("presets").onclick = showPresets;
byId("revert").onclick = () => load(file.job);
connectMapControls(editor);
if (fileName) {
  followFile(takeFile, (error) => notices.showError(`${fileName} cannot be followed`, error));
} else {
  byId("origin").textContent = "No file; download the job to keep it";
  showPresets();
}
