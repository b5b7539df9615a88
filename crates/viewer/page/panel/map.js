// The controls of the whole map: its seed and its cells.

import { byId } from "../dom.js";
import { showGallery } from "./gallery.js";

const SIDES = [129, 257, 513, 1025, 2049, 4097];
const SEEDS_ON_A_SHEET = 12;
const [seedBox, cellsMenu] = [byId("seed", HTMLInputElement), byId("cells", HTMLSelectElement)];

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

  cellsMenu.onchange = () => {
    const [map_width_in_cells, map_height_in_cells] = cellsMenu.value.split(" × ").map(Number);
    // So that more cells mean more detail, and not more land.
    editor.setKeys({
      map_width_in_cells,
      map_height_in_cells,
      world: { ...editor.keys.world, size: editor.resolved.world.size },
    });
  };
}

/** @param {import("./editor.js").Editor} editor */
export function fillMapControls({ resolved }) {
  seedBox.value = resolved.random_seed;
  const cells = [resolved.map_width_in_cells, resolved.map_height_in_cells];
  const longer = Math.max(...cells, 2);
  const sized = (/** @type {number} */ side) =>
    cells.map((own) => 1 + Math.round(((own - 1) * (side - 1)) / (longer - 1))).join(" × ");
  const sides = [...new Set([...SIDES, longer])].sort((a, b) => a - b);
  cellsMenu.replaceChildren(...sides.map((side) => new Option(sized(side), sized(side), false, side === longer)));
  // A window is given in cells.
  cellsMenu.disabled = Boolean(resolved.window);
}
