// The controls of the whole map: its seed, its size and its cells.

import { byId } from "../dom.js";
import { parsedLength, spelledLength } from "../lengths.js";
import { showError } from "../notices.js";
import { showGallery } from "./gallery.js";

const SIDES = [129, 257, 513, 1025, 2049, 4097];
const SEEDS_ON_A_SHEET = 12;
const [seedBox, cellsMenu] = [byId("seed", HTMLInputElement), byId("cells", HTMLSelectElement)];
const sizeBox = byId("size", HTMLInputElement);

/** @param {import("./editor.js").Editor} editor */
export function connectMapControls(editor) {
  const setSeed = (/** @type {string} */ seed) => editor.setKeys({ random_seed: (seedBox.value = seed) });
  seedBox.onchange = () => setSeed(seedBox.value.trim());
  byId("random-seed").onclick = () => setSeed(String(Math.floor(Math.random() * 1e6)));

  const showSheet = (/** @type {bigint} */ first) => {
    const card = (/** @type {unknown} */ _, /** @type {number} */ index) => {
      const seed = String(BigInt.asUintN(64, first + BigInt(index)));
      const keys = { ...editor.keys, random_seed: seed };
      return { title: `Seed ${seed}`, note: "", keys, isCurrent: seed === seedBox.value, pick: () => setSeed(seed) };
    };
    showGallery("Pick a seed", Array.from({ length: SEEDS_ON_A_SHEET }, card), () =>
      showSheet(first + BigInt(SEEDS_ON_A_SHEET)),
    );
  };
  byId("seeds").onclick = () => showSheet(BigInt(editor.resolved.random_seed));

  sizeBox.onchange = () => {
    /** @type {[number, number[]]} */
    const [side, old] = [parsedLength(sizeBox.value), editor.resolved.world.size];
    sizeBox.ariaInvalid = String(!side);
    if (!side)
      return showError("This is no size", new Error(`found "${sizeBox.value}"; allowed: such as 800 m or 2.5 km`));
    const size = old.map((own) => Number(((own * side) / Math.max(...old)).toPrecision(12)));
    editor.setKeys({ world: { ...editor.keys.world, size } });
  };

  cellsMenu.onchange = () => {
    const [map_width_in_cells, map_height_in_cells] = cellsMenu.value.split(" × ").map(Number);
    // So that more cells mean more detail, and not more land.
    const world = sizeBox.disabled ? editor.keys.world : { ...editor.keys.world, size: editor.resolved.world.size };
    editor.setKeys({ map_width_in_cells, map_height_in_cells, world });
  };
}

/** @param {import("../api.js").Plan} plan */
export function fillMapControls({ resolved, isPlanet }) {
  seedBox.value = resolved.random_seed;
  const cells = [resolved.map_width_in_cells, resolved.map_height_in_cells];
  const longer = Math.max(...cells, 2);
  const sized = (/** @type {number} */ side) => {
    const shares = isPlanet && side !== longer ? [1, 0.5] : cells.map((own) => (own - 1) / (longer - 1));
    return shares.map((share) => 1 + Math.round(share * (side - 1))).join(" × ");
  };
  const sides = [...new Set([...SIDES, longer])].sort((a, b) => a - b);
  cellsMenu.replaceChildren(...sides.map((side) => new Option(sized(side), sized(side), false, side === longer)));
  const side = Math.max(...resolved.world.size);
  if (document.activeElement !== sizeBox || parsedLength(sizeBox.value) !== side)
    sizeBox.value = spelledLength(side, 7);
  byId("size-field").hidden = sizeBox.disabled = isPlanet;
  byId("cell-size").textContent = `cells of ${spelledLength(side / (longer - 1))}`;
  // A window is given in cells.
  cellsMenu.disabled = Boolean(resolved.window);
}
