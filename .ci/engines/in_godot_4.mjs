// Packs a folder as a project, runs it in Godot's web build, and saves what it gives `report` as found.json, and what it then
// shows as screen.png. Any error or warning of Godot's fails it.
//
//     node in_godot_4.mjs FOLDER

import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { startBrowser } from "../viewer/drive.mjs";

const GODOT = new URL("../../target/ci-godot/", import.meta.url);
const PAGE = `<body style="margin: 0"><canvas id="canvas"></canvas><script src="index.js"></script><script>
new Engine({ executable: "index", args: ["--audio-driver", "Dummy"], onPrint: console.log, onPrintError: complain })
  .startGame({ canvas: document.querySelector("canvas") }).catch((error) => complain(String(error)));</script>`;

const words = (/** @type {number[]} */ ...numbers) => Buffer.from(new Uint32Array(numbers).buffer);
const padded = (/** @type {Buffer} */ bytes, /** @type {number} */ step) =>
  Buffer.concat([bytes], Math.ceil(bytes.length / step) * step);

/** @param {string} folder */
function pack(folder) {
  const HEAD_BYTES = 112;
  const [contents, entries] = /** @type {Buffer[][]} */ ([[], []]);
  let offset = 0;
  const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  for (const [name, bytes] of files.set(".godot/global_script_class_cache.cfg", Buffer.from("list=[]"))) {
    const path = padded(Buffer.from(name), 4);
    const hash = createHash("md5").update(bytes).digest();
    entries.push(Buffer.concat([words(path.length), path, words(offset, 0, bytes.length, 0), hash, words(0)]));
    contents.push(padded(bytes, 16));
    offset += contents[contents.length - 1].length;
  }
  const head = [Buffer.from("GDPC"), words(3, 4, 6, 0, 2, HEAD_BYTES, 0, HEAD_BYTES + offset, 0)];
  return Buffer.concat([Buffer.concat(head, HEAD_BYTES), ...contents, words(entries.length), ...entries]);
}

const folder = process.argv[2];
const server = createServer((request, response) => {
  const name = basename(request.url ?? "");
  const type = { js: "text/javascript", wasm: "application/wasm" }[name.split(".").pop() ?? ""] ?? "text/html";
  response.setHeader("content-type", type);
  if (name === "index.pck") response.end(pack(folder));
  else response.end(name && existsSync(new URL(name, GODOT)) ? readFileSync(new URL(name, GODOT)) : PAGE);
});
await once(server.listen(0, "127.0.0.1"), "listening");
const browser = await startBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1024, height: 600 } });
  page.on("console", (message) => console.log(message.text()));
  const found = await new Promise((resolve, reject) => {
    /** @type {string[]} */
    const complaints = [];
    const complain = (/** @type {string} */ line) => {
      complaints.push(line);
      // The lines that say where follow at once.
      setTimeout(() => reject(new Error(complaints.join("\n"))), 500);
    };
    page.on("pageerror", reject);
    page
      .exposeFunction("complain", complain)
      .then(() => page.exposeFunction("report", (/** @type {string} */ text) => complaints.length || resolve(text)))
      .then(() => page.goto(`http://127.0.0.1:${Object(server.address()).port}/`))
      .catch(reject);
  });
  writeFileSync(join(folder, "found.json"), found);
  await page.screenshot({ path: join(folder, "screen.png"), timeout: 300_000 });
} finally {
  await browser.close();
  server.close();
}
