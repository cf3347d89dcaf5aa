// @ts-check
// A stage on a static page, with its controls. They can take only the combinations that have a picture.

import { find, setText } from "./dom.js";
import { TOO_OLD } from "./pictures.js";
import { fetchAhead, loadPicture } from "./site_pictures.js";
import { Stage } from "./stage.js";

/**
 * @typedef {{files: string[], state: string, link: string}} Variant
 * @typedef {object} SceneData As `site/publish.py` writes it.
 * @property {import("./stage.js").StageOptions} options
 * @property {Variant} opening
 * @property {string[][]} labels Each control's labels.
 * @property {(Variant & {at: number[]})[]} variants Each has the index of a label for every control.
 * @typedef {HTMLInputElement | HTMLSelectElement} Control
 */

/**
 * The index of a label or, if a slider lacks it, of the nearest number. It is -1 if there is neither.
 * @param {string[]} labels
 * @param {string} wanted
 */
function nearestLabel(labels, wanted) {
  const number = (/** @type {string} */ label) => Number(label.replace(/[,%]/g, "") || NaN);
  const gaps = labels.map((label) => (label === wanted ? -1 : Math.abs(number(label) - number(wanted))));
  return gaps.indexOf(Math.min(...gaps.filter(Number.isFinite)));
}

export class Scene {
  /**
   * @param {HTMLElement} root
   * @param {SceneData} data
   */
  constructor(root, data) {
    this.root = root;
    this.data = data;
    this.wanted = data.opening;
    const template = /** @type {HTMLTemplateElement} */ (find(document, "#stage"));
    find(root, ".picture").append(template.content.cloneNode(true));
    this.stage = new Stage(find(root, ".stage"));
    this.stage.configure(data.options);

    root.querySelector("form")?.reset();
    this.controls = [.../** @type {NodeListOf<Control>} */ (root.querySelectorAll(".controls [name]"))];
    this.opening = this.at;
    const { signal } = this.stage.closing;
    this.controls.forEach((control, moved) => {
      control.addEventListener("input", () => this.follow(moved), { signal });
      control.addEventListener("input", () => this.stage.hold(true), { signal });
      // A slider that is let go where it began reports no change.
      for (const type of ["change", "pointerup", "pointercancel"]) control.addEventListener(type, () => this.letGo(), { signal });
      for (const type of ["pointerenter", "focus"]) control.addEventListener(type, () => this.fetchStops(moved), { signal });
    });
    this.place(this.opening);
    this.note("");
    this.show(data.opening);
  }

  /** The index of each control's label. */
  get at() {
    return this.controls.map(({ value }) => Number(value));
  }

  /**
   * The variant with one control at a stop, which moves the fewest others, and those the least.
   * @param {number} moved
   * @param {number} stop
   */
  nearest(moved, stop) {
    const now = this.at;
    /** @param {{at: number[]}} variant */
    const distance = ({ at }) => at.reduce((sum, each, i) => sum + (each === now[i] ? 0 : 1000 + Math.abs(each - now[i])), 0);
    const candidates = this.data.variants.filter(({ at }) => at[moved] === stop);
    return candidates.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  }

  /** @param {number} moved */
  fetchStops(moved) {
    const now = this.at[moved];
    const stops = [...this.data.labels[moved].keys()].sort((first, second) => Math.abs(first - now) - Math.abs(second - now));
    fetchAhead(stops.flatMap((stop) => this.nearest(moved, stop).files), this.stage.closing.signal);
  }

  /** @param {number} moved */
  follow(moved) {
    const variant = this.nearest(moved, this.at[moved]);
    this.note(String(variant.at) === String(this.at) ? "" : "others");
    this.place(variant.at);
    this.show(variant);
  }

  /** @param {number[]} at */
  place(at) {
    this.controls.forEach((control, i) => {
      control.value = String(at[i]);
      control.closest("label")?.classList.toggle("moved", at[i] !== this.opening[i]);
      const output = control.nextElementSibling;
      if (output) setText(output, (control.ariaValueText = this.data.labels[i][at[i]]));
    });
  }

  /** @param {string} name */
  note(name) {
    for (const each of this.root.querySelectorAll("[data-note]")) each.toggleAttribute("hidden", each.getAttribute("data-note") !== name);
  }

  letGo() {
    this.stage.hold(false);
    this.stage.fit();
  }

  /** The moved controls' names and labels, as a URL query. If all were moved back, it names the first. */
  get query() {
    if (this.wanted === this.data.opening) return "";
    const pairs = this.at.map((stop, i) => [this.controls[i].name, this.data.labels[i][stop]]);
    const moved = pairs.filter((_, i) => this.at[i] !== this.opening[i]);
    return new URLSearchParams(moved.length ? moved : [pairs[0]]).toString();
  }

  set query(text) {
    const query = new URLSearchParams(text);
    const wanted = this.controls.map(({ name }) => query.get(name));
    const stops = wanted.map((label, i) => (label === null ? -1 : nearestLabel(this.data.labels[i], label)));
    const first = stops.findIndex((stop) => stop >= 0);
    if (first < 0) return;
    this.place(stops.map((stop, i) => (stop < 0 ? this.opening[i] : stop)));
    this.follow(first);
    if (this.at.some((stop, i) => stops[i] >= 0 && this.data.labels[i][stop] !== wanted[i])) this.note("nearest");
  }

  /** @param {Variant} variant */
  async show(variant) {
    const { root, stage } = this;
    this.wanted = variant;
    stage.markStale();
    const picture = await loadPicture(variant.files).catch(() => null);
    if (variant !== this.wanted || stage.closing.signal.aborted) return;
    if (!picture) return stage.say(TOO_OLD || "This picture could not be loaded. Check the connection, and try again.");
    find(root, ".state").innerHTML = variant.state;
    setText(find(root, ".caption"), picture.caption);
    root.querySelector(".in-the-app")?.setAttribute("href", variant.link);
    await stage.show({ ...picture, runs: 1 }); // There is no other run to choose.
  }

  close() {
    this.stage.close();
    for (const each of this.root.querySelectorAll(".words, .stage")) each.remove();
  }
}
