// Keeps the user's work: in step with the job file, across a reload, and never dropped without asking.

import * as api from "./api.js";
import { ask, askForText } from "./ask.js";
import { byId } from "./dom.js";
import { followFile } from "./follow.js";
import * as notices from "./notices.js";

export class Keeper {
  /** What the page's job was made from: the job file as it was last taken or saved, or else a preset. */
  #base = { job: "", digest: "", version: "", warnings: /** @type {string[]} */ ([]) };
  #isBaseOnDisk = false;
  /** Reports wait for it, so that the page's own save is not taken for another's. */
  #saving = Promise.resolve();
  #editor;
  #onImportChange;
  isFileBroken = false;

  /**
   * @param {import("./panel/editor.js").Editor} editor
   * @param {string | null} fileName
   * @param {() => void} onImportChange
   */
  constructor(editor, fileName, onImportChange) {
    this.#editor = editor;
    this.fileName = fileName;
    this.#onImportChange = onImportChange;
    byId("save").onclick = () => this.save(!this.fileName);
    byId("save-as").onclick = () => this.save(true);
    byId("revert").onclick = async () => (await this.mayDiscard()) && editor.load(this.#base.job);
    window.addEventListener("beforeunload", (event) => this.isChanged && event.preventDefault());
    window.addEventListener("pagehide", () => this.store());
  }

  get isChanged() {
    return this.#editor.text !== this.#base.job;
  }

  /** Of the file's own spelling, which the page's job no longer has. */
  get warnings() {
    return this.#isBaseOnDisk ? this.#base.warnings : [];
  }

  /** Takes up the work of the page before a reload, and starts to follow the file. */
  start() {
    const stored = this.#stored();
    if (stored) {
      [this.#base, this.#isBaseOnDisk] = [stored.base, Boolean(this.fileName)];
      this.#editor.restore(stored.work);
    }
    if (this.fileName) this.#follow();
    this.showState();
  }

  store() {
    if (!this.#editor.text) return;
    try {
      sessionStorage.setItem(`job ${this.fileName}`, JSON.stringify({ base: this.#base, work: this.#editor.work() }));
    } catch {
      // With storage full or turned off, the browser still asks before it leaves the page.
    }
  }

  showState() {
    const clean = this.fileName ?? "No file yet";
    byId("origin").textContent = this.isChanged ? "Not saved" : clean;
    byId("origin").classList.toggle("is-changed", this.isChanged);
    byId("revert").hidden = !this.isChanged || !this.fileName;
    for (const id of ["save", "save-as", "export"]) byId(id, HTMLButtonElement).disabled = !this.#editor.text;
  }

  async mayDiscard() {
    return (
      !this.isChanged ||
      ask("Discard your changes?", "They are not saved. Undo can still bring them back.", { yes: "Discard" })
    );
  }

  /** @param {string} job */
  async startFrom(job) {
    if (!(await this.mayDiscard())) return;
    if (!this.fileName) this.#base.job = job;
    this.#editor.load(job, { isNewSubject: true });
  }

  /** @param {boolean} isNewFile */
  save(isNewFile) {
    if (!this.#editor.text) return;
    this.#saving = this.#saving
      .then(() => this.#save(isNewFile))
      .catch((error) => notices.showError("Nothing was saved", error));
  }

  /** @param {boolean} isNewFile */
  async #save(isNewFile) {
    /** @type {api.SaveRequest} */
    const request = { job: this.#editor.text, digest: this.#base.digest };
    if (isNewFile) {
      const where = "In the folder where heightmap-view was started.";
      const name = await askForText("Save as", where, "Save", `${this.#editor.keys.job_id ?? "map"}.json`);
      if (!name) return;
      request.name = name.endsWith(".json") ? name : `${name}.json`;
    }
    let report = await api.save(request);
    for (; report.ask; report = await api.save(request)) {
      const [title, text, yes] =
        report.ask === "changed"
          ? [`${this.fileName} has changed`, "Saving replaces what was written to it meanwhile.", "Replace it"]
          : [
              "Comments will be lost",
              `${this.fileName} has comments, which saving does not keep.`,
              "Save without them",
            ];
      if (!(await ask(title, text, { yes }))) return;
      Object.assign(request, report.ask === "changed" ? { digest: report.digest } : { mayLoseComments: true });
    }
    if (!this.fileName) this.#follow();
    [this.fileName, this.isFileBroken] = [report.name, false];
    this.#takeAsBase(report);
    if (this.#editor.text === request.job) this.#editor.text = this.#base.job;
    this.showState();
    notices.hideError("Nothing was saved");
    notices.confirm(`Saved ${report.name}`);
  }

  #stored() {
    try {
      return JSON.parse(sessionStorage.getItem(`job ${this.fileName}`) ?? "null");
    } catch {
      return null;
    }
  }

  #follow() {
    followFile(
      (report) => (this.#saving = this.#saving.then(() => this.#take(report))),
      (error) => notices.showError(`${this.fileName} cannot be followed`, error),
    );
  }

  /** @param {api.FileReport} report */
  #takeAsBase({ job = "", digest, version, warnings = [] }) {
    [this.#base, this.#isBaseOnDisk] = [{ job, digest, version, warnings }, true];
  }

  /** @param {api.FileReport} report */
  async #take(report) {
    const wasBroken = this.isFileBroken;
    [this.fileName, this.isFileBroken] = [report.name, Boolean(report.error)];
    if (report.error) return notices.showError(`${report.name} cannot be used`, report.error);
    if (report.version === this.#base.version && !wasBroken) return void notices.hideError(notices.LOST);
    if (report.job === this.#base.job) {
      this.#takeAsBase(report);
      return this.#onImportChange();
    }
    const answers = { yes: "Take the file", no: "Keep mine" };
    if (this.isChanged && !(await ask(`${report.name} has changed`, "So has the job on this page.", answers))) return;
    this.#takeAsBase(report);
    this.#editor.load(this.#base.job);
  }
}
