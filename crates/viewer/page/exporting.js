// The dialog that makes exports, and hands them out as one zip.

import * as api from "./api.js";
import { byId, download, element, spelled } from "./dom.js";
import { watchProgress } from "./notices.js";
import { meaningOf } from "./panel/schema.js";

const ENGINES = ["unity", "unreal", "godot", "blender"];
/** A kit takes its textures and its things from these. */
const READ_BY_KITS = ["splat", "scatter"];

/**
 * The job's own of those kinds, with their keys, and defaults for the rest.
 * @param {string[]} kinds
 * @param {api.Json[]} own
 */
function exportsOf(kinds, own) {
  const wanted = kinds.some((kind) => ENGINES.includes(kind)) ? [...kinds, ...READ_BY_KITS] : kinds;
  const missing = kinds.filter((kind) => !own.some((entry) => entry.kind === kind));
  return [...own.filter((entry) => wanted.includes(entry.kind)), ...missing];
}

/**
 * @param {import("./panel/editor.js").Editor} editor
 * @param {import("./panel/schema.js").Schema} schema
 */
export function connectExports(editor, schema) {
  const [dialog, start] = [byId("exports", HTMLDialogElement), byId("exports-start", HTMLButtonElement)];
  const [bar, note] = [byId("exports-progress", HTMLProgressElement), byId("exports-note")];
  const boxes = [...schema.exports].map(([kind, form]) => {
    const box = element("input", { type: "checkbox", name: kind });
    const label = element("label", { title: meaningOf(form) }, box, spelled(kind));
    byId(ENGINES.includes(kind) ? "exports-engines" : "exports-others").append(label);
    return box;
  });
  const chosen = () => boxes.filter((box) => box.checked).map((box) => box.name);
  let work = new AbortController();
  const showState = (isWorking = false, words = "", isError = false) => {
    [bar.hidden, start.disabled, note.textContent] = [!isWorking, isWorking || chosen().length === 0, words];
    note.classList.toggle("is-error", isError);
  };

  byId("export").onclick = () => {
    /** @type {api.Json[]} */
    const own = editor.keys.exports ?? [];
    if (chosen().length === 0) boxes.forEach((box) => (box.checked = own.some(({ kind }) => kind === box.name)));
    showState();
    dialog.showModal();
  };
  dialog.onchange = () => bar.hidden && showState();
  dialog.onclose = () => work.abort();
  byId("exports-cancel").onclick = () => (bar.hidden ? dialog.close() : work.abort());
  start.onclick = async () => {
    const { signal } = (work = new AbortController());
    showState(true, "Making the files…");
    const stop = watchProgress(bar, true);
    try {
      download(
        `${editor.keys.job_id}.zip`,
        await api.zip(editor.text, exportsOf(chosen(), editor.keys.exports ?? []), signal),
      );
      dialog.close();
    } catch (error) {
      showState(false, signal.aborted ? "Cancelled." : Object(error).message, !signal.aborted);
    }
    stop();
  };
}
