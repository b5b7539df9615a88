// Asks before something is lost, and for a name.

import { byId, element } from "./dom.js";

const [dialog, box] = [byId("question", HTMLDialogElement), byId("question-box", HTMLInputElement)];
/** One question waits for another. */
let last = Promise.resolve(false);

/**
 * Whether the user agrees.
 * @param {string} title
 * @param {string} text
 * @param {{ yes: string, no?: string, hasBox?: boolean }} answers
 */
export function ask(title, text, { yes, no = "Cancel", hasBox = false }) {
  const show = () => {
    [byId("question-title").textContent, byId("question-text").textContent, box.hidden] = [title, text, !hasBox];
    // Enter in the box presses the first.
    byId("question-answers").replaceChildren(
      element("button", { className: "primary", value: "yes" }, yes),
      element("button", { autofocus: !hasBox }, no),
    );
    dialog.returnValue = "";
    dialog.showModal();
    if (hasBox) box.select();
    return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
  };
  return (last = last.then(show));
}

/**
 * What the user types, or nothing.
 * @param {string} title
 * @param {string} text
 * @param {string} yes
 * @param {string} suggestion
 */
export async function askForText(title, text, yes, suggestion) {
  box.value = suggestion;
  return (await ask(title, text, { yes, hasBox: true })) ? box.value.trim() : "";
}
