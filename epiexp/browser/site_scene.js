// @ts-check
// A stage on a static page, with its controls. Moving one puts the others back to their opening values.

import { find, setText } from "./dom.js";
import { fetchAhead, loadPicture } from "./site_pictures.js";
import { Stage } from "./stage.js";

/**
 * @typedef {{picture: string, state: string, link: string}} Stop
 * @typedef {object} SceneData As `site/publish.py` writes it.
 * @property {import("./stage.js").StageOptions} options
 * @property {Stop} opening
 * @property {Record<string, [string, Stop][]>} stops Each control's stops with their labels, by its name.
 * @typedef {HTMLInputElement | HTMLSelectElement} Control
 */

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
    this.openings = new Map(this.controls.map((control) => [control, control.value]));
    const { signal } = this.stage.closing;
    for (const control of this.controls) {
      control.addEventListener("input", () => this.follow(control), { signal });
      control.addEventListener("input", () => (this.stage.holdStill = true), { signal });
      control.addEventListener("change", () => this.letGo(), { signal });
      for (const type of ["pointerenter", "focus"]) {
        control.addEventListener(type, () => this.fetchStops(control), { signal, once: true });
      }
    }
    this.follow(null);
  }

  /** @param {Control} control */
  stopOf({ name, value }) {
    return this.data.stops[name][Number(value)];
  }

  /** @param {Control} control */
  fetchStops({ name, value }) {
    const byDistance = this.data.stops[name].map(([, stop], at) => ({ stop, distance: Math.abs(at - Number(value)) }));
    byDistance.sort((first, second) => first.distance - second.distance);
    fetchAhead(byDistance.map(({ stop }) => stop.picture), this.stage.closing.signal);
  }

  /** @param {Control | null} moved */
  follow(moved) {
    for (const [control, opening] of this.openings) {
      if (control !== moved) control.value = opening;
      control.closest("label")?.classList.toggle("moved", control.value !== opening);
      const output = control.nextElementSibling;
      if (output) setText(output, (control.ariaValueText = this.stopOf(control)[0]));
    }
    this.show(moved ? this.stopOf(moved)[1] : this.data.opening);
  }

  letGo() {
    this.stage.holdStill = false;
    this.stage.fit();
  }

  /** The moved control's name and label, as a URL query. */
  get query() {
    const moved = this.controls.filter((control) => control.value !== this.openings.get(control));
    return new URLSearchParams(moved.map((control) => [control.name, this.stopOf(control)[0]])).toString();
  }

  set query(text) {
    const labels = new URLSearchParams(text);
    for (const control of this.controls) {
      const at = this.data.stops[control.name].findIndex(([label]) => label === labels.get(control.name));
      if (at < 0) continue;
      control.value = String(at);
      this.follow(control);
    }
  }

  /** @param {Stop} stop */
  async show(stop) {
    const { root, stage } = this;
    this.wanted = stop;
    stage.markStale();
    const picture = await loadPicture(stop.picture).catch(() => null);
    if (stop !== this.wanted || stage.closing.signal.aborted) return;
    if (!picture) return stage.say("This picture could not be loaded. Check the connection, and try again.");
    find(root, ".state").innerHTML = stop.state;
    setText(find(root, ".caption"), picture.caption);
    root.querySelector(".in-the-app")?.setAttribute("href", stop.link);
    await stage.show({ ...picture, runs: 1 }); // There is no other run to choose.
  }

  close() {
    this.stage.close();
    for (const each of this.root.querySelectorAll(".words, .stage")) each.remove();
  }
}
