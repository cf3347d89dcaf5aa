// @ts-check
// Show the picture of the stop at which a slider stands, also while it is dragged. Streamlit reports only the release.

import { pause } from "./dom.js";
import { Stops } from "./stops.js";
import { Slider, keyed, serverBase } from "./streamlit.js";

/**
 * @import { Picture } from "./pictures.js"
 * @import { Stage } from "./stage.js"
 * @typedef {Record<string, {path: string, label: string}>} PageSliders Each slider's URL path and label, by key.
 */

const HOVER_BEFORE_FETCHING = 100; // A pointer that only passes over a slider should fetch nothing.
const WAIT_WHEN_BUSY = 600;
const HEAVY_NOTICE = "This scenario is too heavy to follow. Let go to see it.";
const STATED_VALUES = ["since-pin", "state"]; // Another stop's picture would contradict these lines of the page.

export class Follower {
  /** @type {{picture: Picture, sliders: PageSliders} | null} What the server last drew. */
  page = null;
  /** @type {Map<string, Stops>} Each slider's stops, by its path, which changes with every other setting. */
  stops = new Map();
  /** @type {Slider | null} The slider that the visitor last took hold of. */
  slider = null;
  previewing = false;
  /** The path and label of the last preview that was asked for. */
  previewed = "";
  fetchedAtOnce = "";

  /**
   * @param {Stage} stage
   * @param {AbortSignal} signal
   */
  constructor(stage, signal) {
    this.stage = stage;
    this.moves = new MutationObserver(() => {
      this.slider?.fillBox();
      this.update();
    });
    const options = { capture: true, signal };
    addEventListener("pointerover", ({ target }) => this.hover(Slider.around(target)), options);
    addEventListener("focusin", ({ target }) => this.take(Slider.around(target)), options);
    addEventListener("pointerdown", ({ target }) => this.hold(Slider.around(target)), options);
    addEventListener("keydown", ({ target, repeat }) => repeat && this.hold(Slider.around(target)), options);
    for (const type of ["pointerup", "pointercancel", "keyup"]) addEventListener(type, () => this.letGo(), options);
    signal.addEventListener("abort", () => {
      this.moves.disconnect();
      for (const each of this.stops.values()) each.wanted = false;
    });
  }

  /**
   * Take the server's newest page, and keep the stops that still hold for it.
   * @param {Picture} picture
   * @param {PageSliders} sliders
   * @param {string} fetchAtOnce All sliders' stops are fetched when this text changes.
   */
  setPage(picture, sliders, fetchAtOnce) {
    this.page = { picture, sliders };
    const paths = Object.values(sliders).map(({ path }) => path);
    for (const [path, each] of this.stops) {
      if (paths.includes(path)) continue;
      each.wanted = false;
      this.stops.delete(path);
    }
    for (const path of paths) {
      if (!this.stops.has(path)) this.stops.set(path, new Stops(serverBase() + path, () => this.update()));
    }
    for (const key of Object.keys(sliders)) {
      const atOnce = fetchAtOnce && fetchAtOnce !== this.fetchedAtOnce;
      if (atOnce || Slider.withKey(key)?.isUnderPointerOrFocused) this.fetch(key);
    }
    this.fetchedAtOnce = fetchAtOnce;
    this.update();
  }

  get held() {
    return this.stage.holdStill;
  }

  /** @param {string} key */
  stopsOf(key) {
    return this.stops.get(this.page?.sliders[key]?.path ?? "");
  }

  /** @param {string} key */
  fetch(key) {
    this.stopsOf(key)?.fetchAll(() => Slider.withKey(key)?.index ?? 0);
  }

  /**
   * Fetch this slider's stops, and no other's.
   * @param {Slider} slider
   */
  reach(slider) {
    for (const each of this.stops.values()) each.wanted = false;
    this.fetch(slider.key);
  }

  /** @param {Slider | null} slider */
  async hover(slider) {
    if (!slider || this.held) return;
    await pause(HOVER_BEFORE_FETCHING);
    if (slider.isUnderPointerOrFocused && !this.held) this.reach(slider);
  }

  /** @param {Slider | null} slider */
  take(slider) {
    if (!slider) return;
    this.reach(slider);
    if (slider.input === this.slider?.input) return;
    this.slider = slider;
    this.moves.disconnect();
    slider.observe(this.moves);
  }

  /** @param {Slider | null} slider */
  hold(slider) {
    this.take(slider);
    this.stage.hold(Boolean(slider));
    this.previewed = "";
  }

  letGo() {
    this.stage.hold(false);
  }

  /** Show the best picture that there is for the slider's label. */
  update() {
    const { page, slider, stage } = this;
    if (!page) return;
    const stops = slider?.input.isConnected ? this.stopsOf(slider.key) : undefined;
    const isAway = slider && stops && slider.label !== page.sliders[slider.key].label;
    for (const key of STATED_VALUES) keyed(key)?.style.setProperty("opacity", isAway ? "0" : "");
    const picture = isAway ? stops.pictures.get(slider.label) : page.picture;
    if (picture) stage.show(picture);
    else if (isAway && this.previewed !== `${stops.url} ${slider.label}`) {
      stage.markStale();
      if (this.held) this.preview(slider, stops);
    }
  }

  /**
   * One preview is asked for at a time, and always for the newest label.
   * @param {Slider} slider
   * @param {Stops} stops
   */
  async preview(slider, stops) {
    if (this.previewing) return;
    this.previewing = true;
    const [label, page] = [slider.label, this.page];
    const answer = await stops.preview(label);
    if (answer === "busy") await pause(WAIT_WHEN_BUSY);
    this.previewing = false;
    if (answer !== "busy" && this.stage.isStale && page === this.page) {
      this.previewed = `${stops.url} ${label}`;
      if (answer === "heavy") this.stage.say(HEAVY_NOTICE);
      else await this.stage.show(answer, label === slider.label);
    }
    this.update();
  }
}
