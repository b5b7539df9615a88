// The list of stages: a card for each, which opens to its parameters.

import { byId, element, iconButton, spelled } from "../dom.js";
import { addMenu, askForFile, fieldsOf, keyOf } from "./fields.js";
import { meaningOf } from "./schema.js";
import { mayAdd, newStage, placeOf } from "./starters.js";

/** @typedef {import("./editor.js").Path} Path */

export class StageCards {
  /** The keys of the cards that are open. */
  #open = new Set();
  #tools;
  #onPick;

  /**
   * @param {Omit<import("./fields.js").Tools, "stageList">} tools
   * @param {{ ground: (index: number) => void, mask: (index: number) => void }} onPick
   */
  constructor(tools, onPick) {
    this.#tools = { ...tools, stageList: (/** @type {Path} */ path) => this.#list(path) };
    this.#onPick = onPick;
  }

  /** For a new job: the last of the stages that have the most to tune. */
  openRichest() {
    const { editor, schema } = this.#tools;
    /** @type {number[]} */
    const counts = editor
      .effective(["pipeline"])
      .map((/** @type {{ stage: string }} */ { stage }) => Object.keys(schema.stages.get(stage).properties).length);
    this.#open = new Set([keyOf(["pipeline", counts.lastIndexOf(Math.max(...counts))])]);
  }

  /** @param {Path} path Of anything in a stage, whose card is then the one that is open. */
  reveal(path) {
    const stages = path.flatMap((part, index) => (part === "pipeline" ? [keyOf(path.slice(0, index + 2))] : []));
    this.#open = new Set(stages);
    this.build();
    const control = byId("stages").querySelector(`[id^="${keyOf(path)}"]`);
    (control?.closest(".group") ?? control)?.scrollIntoView({ block: "nearest" });
  }

  build() {
    const [focus, { scrollTop }] = [document.activeElement?.id, byId("controls")];
    byId("stages").replaceChildren(this.#list(["pipeline"]));
    byId("controls").scrollTop = scrollTop;
    if (focus) document.getElementById(focus)?.focus({ preventScroll: true });
  }

  /**
   * @param {number | null} stageCount How many are shown, unless all are.
   * @param {number | null} maskIndex Whose mask is shown.
   */
  mark(stageCount, maskIndex) {
    byId("stages")
      .querySelectorAll(":scope > div > .stage")
      .forEach((card, index) => {
        const [, mask, eye] = card.querySelectorAll("button");
        card.classList.toggle("is-cut", index >= (stageCount ?? Infinity));
        eye.ariaPressed = String(index + 1 === stageCount);
        mask.ariaPressed = String(index === maskIndex);
        eye.hidden = card.classList.contains("is-off");
        mask.hidden = !this.#tools.schema.hasMask(this.#tools.editor.resolved.pipeline[index]);
      });
  }

  /** @param {Path} path */
  #list(path) {
    const { editor, schema } = this.#tools;
    /** @type {import("../api.js").Json[]} */
    const stages = editor.effective(path) ?? [];
    const add = async (/** @type {string} */ name) => {
      const stage = newStage(name, this.#tools.land());
      if (name === "import" && !(stage.file = await askForFile())) return;
      const place = placeOf(name, stages);
      this.#open = new Set([...this.#open].filter((key) => keyOf(path).startsWith(key))).add(keyOf([...path, place]));
      editor.rearrange(path, (list) => {
        list.splice(place, 0, stage);
        // It sets the bytes itself.
        if (name === "playable") editor.put(["normalize"], undefined);
      });
    };
    const isOffered = (/** @type {string} */ name) => mayAdd(name, stages, path.length > 1);
    const cards = stages.map((_, index) => this.#card(path, index, stages.length));
    return element("div", {}, ...cards, addMenu("Add a stage…", [...schema.stages.keys()], isOffered, add));
  }

  /**
   * @param {Path} listPath
   * @param {number} index
   * @param {number} count
   */
  #card(listPath, index, count) {
    const path = [...listPath, index];
    const [key, stage] = [keyOf(path), this.#tools.editor.effective(path)];
    const form = this.#tools.schema.stages.get(stage.stage);
    const names = Object.entries(this.#tools.editor.given(path) ?? {}).filter(
      ([own, value]) => !["stage", "label"].includes(own) && /^[a-z]/i.test(typeof value === "string" ? value : ""),
    );
    const hint = element("small", {}, String(stage.label ? stage.stage : (names[0]?.[1] ?? "")).replaceAll("_", " "));
    const title = element("button", { className: "title", id: key }, stage.label || spelled(stage.stage), hint);
    const isOn = stage.enabled !== false;
    const onchange = () => this.#tools.editor.set([...path, "enabled"], isOn ? false : undefined, { isNewShape: true });
    const power = element("input", { type: "checkbox", role: "switch", id: `${key}.enabled`, checked: isOn, onchange });
    power.title = power.ariaLabel = "Run this stage";
    const [head, body] = [element("div", { className: "head" }, title), element("div", { className: "body" })];
    if (listPath.length === 1) {
      head.append(
        iconButton("mask", "Show this stage's mask", () => this.#onPick.mask(index)),
        iconButton("eye", "Show the ground after this stage", () => this.#onPick.ground(index)),
      );
    }
    head.append(power);
    const fill = () => {
      const isOpen = this.#open.has(key);
      [title.ariaExpanded, body.hidden] = [String(isOpen), !isOpen];
      const summary = element("p", { title: meaningOf(form) }, meaningOf(form).split(/(?<=\.) /)[0]);
      body.replaceChildren(
        ...(isOpen ? [summary, ...fieldsOf(this.#tools, form, path), this.#actions(listPath, index, count)] : []),
      );
    };
    title.onclick = () => {
      if (!this.#open.delete(key)) this.#open.add(key);
      fill();
    };
    fill();
    return element("div", { className: isOn ? "stage" : "stage is-off" }, head, body);
  }

  /**
   * @param {Path} listPath
   * @param {number} index
   * @param {number} count
   */
  #actions(listPath, index, count) {
    const moveTo = (/** @type {number | null} */ place) => () => {
      this.#open.delete(keyOf([...listPath, index]));
      if (place !== null) this.#open.add(keyOf([...listPath, place]));
      this.#tools.editor.rearrange(listPath, (list) => {
        const [stage] = list.splice(index, 1);
        if (place !== null) list.splice(place, 0, stage);
      });
    };
    return element(
      "div",
      { className: "actions" },
      Object.assign(iconButton("up", "Run earlier", moveTo(index - 1)), { disabled: index === 0 }),
      Object.assign(iconButton("down", "Run later", moveTo(index + 1)), { disabled: index === count - 1 }),
      Object.assign(iconButton("close", "Remove this stage", moveTo(null)), { disabled: count === 1 }),
    );
  }
}
