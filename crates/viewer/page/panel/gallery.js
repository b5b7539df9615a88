// A sheet of small pictures to pick from: the presets, or a dozen seeds.

import * as api from "../api.js";
import { byId, element } from "../dom.js";

/** @typedef {{ title: string, note: string, keys: api.Json, isCurrent: boolean, pick: () => void }} Card */

const dialog = byId("gallery", HTMLDialogElement);
let work = new AbortController();

dialog.onclose = () => dialog.open || work.abort();
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
byId("gallery-close").onclick = () => dialog.close();

/**
 * @param {string} title
 * @param {Card[]} cards
 * @param {() => void} [showMore]
 */
export async function showGallery(title, cards, showMore) {
  work.abort();
  const { signal } = (work = new AbortController());
  const places = cards.map(({ title, note, isCurrent, pick }) => {
    const [canvas, caption] = [element("canvas"), element("span", {}, note)];
    const onclick = () => {
      work.abort();
      dialog.close();
      pick();
    };
    const button = element(
      "button",
      { ariaCurrent: String(isCurrent), onclick },
      canvas,
      element("strong", {}, title),
      caption,
    );
    return { canvas, caption, button };
  });
  byId("gallery-title").textContent = title;
  Object.assign(byId("gallery-more"), { hidden: !showMore, onclick: showMore });
  byId("gallery-cards").replaceChildren(...places.map(({ button }) => button));
  byId("gallery-cards").ariaBusy = "true";
  if (!dialog.open) dialog.showModal();

  for (const [index, { canvas, caption }] of places.entries()) {
    try {
      const picture = await api.thumbnail(cards[index].keys, signal);
      [canvas.width, canvas.height] = [picture.width, picture.height];
      canvas.getContext("2d")?.drawImage(picture, 0, 0);
    } catch (error) {
      if (signal.aborted) return;
      caption.textContent = `No picture: ${Object(error).message}`;
    }
  }
  byId("gallery-cards").ariaBusy = "false";
}
