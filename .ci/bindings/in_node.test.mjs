// The installed package beside the engine's own files, and its example in a browser. Both are in the current folder.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve } from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";
import { startBrowser } from "../viewer/drive.mjs";

/** @type {typeof import("../../crates/js/src/index.js")} */
const { HeightmapError, Job, World, init } = await import(resolve("node_modules/heightmap/src/index.js"));
const [text, imports] = [readFileSync("job.json", "utf8"), { "start.r16": readFileSync("start.r16") }];
const floats = (/** @type {string} */ name) => new Float32Array(new Uint8Array(readFileSync(name)).buffer);

test("it must be loaded first, and is small", async () => {
  assert.throws(() => new World(text), /await init/);
  await assert.rejects(init("nothing.wasm"), /nothing.wasm/);
  await init();
  const size = gzipSync(readFileSync("node_modules/heightmap/src/heightmap.wasm")).length;
  assert.ok(size <= 1_500_000, String(size));
});

test("a map and its exports are the engine's", () => {
  const job = new Job(JSON.parse(text), { imports });
  assert.deepEqual(job.generate().heights, floats("map.f32"));
  assert.deepEqual(new Job(String(job), { imports }).generate().heights, floats("map.f32"));
  const same = Object.entries(job.export()).filter(([suffix, bytes]) => readFileSync(`map${suffix}`).equals(bytes));
  assert.equal(same.length, 8);
  assert.deepEqual(Object.keys(job.export("r16", { kind: "glb" })), [".glb", ".heightmap", ".r16"]);
});

test("a chunk has what the exports have", () => {
  const world = new World(text, { imports });
  const chunk = world.chunk(0, 0, {
    water: true,
    splat: true,
    climate: true,
    things: true,
    mesh: true,
    skirts: false,
  });
  assert.deepEqual([world.width, world.height, world.origin, chunk.spacing], [65, 49, [-320, -240], [10, 10]]);
  assert.deepEqual([world.textureNames, world.biomeNames.length, chunk.normals], [["größe", "b", "c"], 13, undefined]);
  assert.deepEqual([chunk.heights, chunk.rainfall], [floats("map.f32"), floats("map.rainfall.f32")]);
  assert.deepEqual(
    chunk.surface,
    floats("map.water.f32").map((own, cell) => (Number.isNaN(own) ? chunk.heights[cell] : own)),
  );
  assert.equal(
    chunk.splat?.reduce((sum, own) => sum + own, 0),
    255 * 65 * 49,
  );
  assert.deepEqual(
    chunk.mesh?.positions.filter((_, index) => index % 3 === 1),
    chunk.heights,
  );
  const table = readFileSync("map.scatter.csv", "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => {
      const [name, x, y, z, ...pose] = line.split(",");
      return String([name, +x, Math.fround(+y), +z, ...pose.map((own) => Math.fround(+own))]);
    });
  const things = chunk.things ?? [];
  assert.deepEqual(
    things.map((own) => String([own.name, own.x, own.y, own.z, own.yaw, own.scale, own.tilt])).sort(),
    table.sort(),
  );
  assert.deepEqual(
    [...world.heightsAt(things.flatMap(({ x, z }) => [x, z]))],
    things.map(({ y }) => y),
  );
  assert.deepEqual([world.heightAt(-320, -240), world.waterAt(-320, -240)], [chunk.heights[0], 0]);
  assert.deepEqual(
    [world.chunkCounts({ size: 17 }), world.chunkAt(0, 0, { size: 17 })],
    [
      [4, 3],
      [2, 1],
    ],
  );
});

test("the widest world has the bits that the Rust test `bare` has", () => {
  const pipeline = [{ stage: "template", cell_count: 150_000 }, "erode"];
  const world = new World({ job_id: "a", seed: 1, width: 2 ** 24, height: 2 ** 24, pipeline });
  const { heights } = world.chunk(65_000, 66_000, { splat: true, water: true, mesh: true, maxError: 1 });
  const hash = new Uint32Array(heights.buffer).reduce((sum, bits) => (Math.imul(sum, 31) + bits) >>> 0, 0);
  assert.equal(hash, 2_257_929_669);
});

test("what is bad is thrown in the engine's words", () => {
  const hills = { width: 9, height: 9, seed: 2n ** 64n - 1n, pipeline: ["noise"], colour: 1 };
  const world = new World(hills);
  assert.match(world.warnings[0], /colour/);
  assert.throws(() => new Job({ ...hills, width: 0 }), HeightmapError);
  assert.throws(() => new World(text), /start.r16.*not among/);
  assert.throws(() => new Job({ ...hills, width: 30_000, height: 30_000 }).generate(), /memory/);
  assert.throws(() => new Job({ width: 30_000, height: 30_000 }).generate(), /this platform/);
  assert.throws(() => new Job({ width: 65_536, height: 65_536 }).generate(), /4294967296 cells/);
  assert.throws(() => world.chunk(0.5, 0), /column: found 0.5/);
  assert.throws(() => world.chunk(0, 1), /row: found 1, which is off the map/);
  assert.throws(() => world.heightAt(NaN, 0), /off the map/);
  world.free();
  world.free();
  assert.throws(() => world.chunk(0, 0), /freed/);
});

test("the example flies over land from static files", async (context) => {
  const types = new Map([
    [".html", "text/html"],
    [".js", "text/javascript"],
  ]);
  const server = createServer(async ({ url = "" }, response) => {
    const bytes = await readFile(join(".", url)).catch(() => undefined);
    response
      .writeHead(bytes ? 200 : 404, { "content-type": types.get(extname(url)) ?? "application/octet-stream" })
      .end(bytes);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await startBrowser();
  context.after(() => browser.close().then(() => server.close()));
  const page = await browser.newPage({ viewport: { width: 640, height: 360 } });
  page.setDefaultTimeout(300_000);
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error.stack)));
  await page.goto(`http://127.0.0.1:${Object(server.address()).port}/index.html`);
  await page.getByText(/\d\d\d? chunks/).waitFor();
  for (const key of ["KeyS", "KeyS"]) await page.keyboard.press(key);
  await page.getByText(/ 0 to come/).waitFor();
  assert.ok(page.workers().length >= 2);

  // A view of only sky, or of flat colour, packs into a few kilobytes.
  const ahead = await page.screenshot({ path: process.env.FLIGHT_PICTURE });
  assert.ok(ahead.length > 60_000, String(ahead.length));
  await page.keyboard.press("ArrowLeft");
  while ((await page.screenshot()).equals(ahead));
  assert.deepEqual(complaints, []);
});
