// @ts-check
// The stage: a picture's sentence, curves and network, with one time control.

import { Anchor } from "./anchor.js";
import { Chooser } from "./chooser.js";
import { Clock } from "./clock.js";
import { Curves, chooseLines } from "./curves.js";
import { find, setText } from "./dom.js";
import { NetworkView } from "./network.js";
import { columnAround, distanceFromTop } from "./streamlit.js";
import { showWords } from "./words.js";

/**
 * @import { Picture } from "./pictures.js"
 * @typedef {object} StageOptions As in `pictures/options.py`.
 * @property {string} page
 * @property {string} first_tab
 * @property {boolean} autoplay
 * @property {boolean} can_play
 * @property {string[]} hidden
 * @property {{step: number | null, lines: Record<string, boolean>} | null} opening
 * @property {boolean} plain
 * @property {boolean} numbers
 * @property {{hint: string} | null} [taps]
 */

const NARROW = 540;
const sidewaysPhone = matchMedia("(max-height: 500px)");
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** The stage. Its root's `data-picture` is "none", "exact", "preview", or "stale" while it lags behind the slider. */
export class Stage {
  /** @type {{element: HTMLElement, curves: Curves, network: NetworkView}[]} */
  pairs = [];
  /** @type {Picture | null} */
  picture = null;
  /** @type {StageOptions | null} */
  options = null;
  /** @type {(name: string, value: unknown) => void} Tells the server of a tap, a run, a failure or Share. */
  send = () => {};
  /** During a drag the stage keeps its height, however the sentence above it wraps, and its axes. */
  holdStill = false;
  isStale = false;
  /** @type {number | null} The step that a link asks for, until a picture is there to show it. */
  openingStep = null;
  closing = new AbortController();

  /** @param {HTMLElement} root */
  constructor(root) {
    const { signal } = this.closing;
    this.root = root;
    this.runs = /** @type {HTMLSelectElement} */ (find(root, ".run"));
    this.swap = /** @type {HTMLButtonElement} */ (find(root, ".swap button"));
    this.clock = new Clock(find(root, ".transport"), (/** @type {number} */ step) => this.showStep(step));
    this.chooser = new Chooser(find(root, ".chooser"), (/** @type {object} */ tap) => this.send("tap", tap), signal);
    this.anchor = new Anchor(root, signal);
    this.runs.onchange = () => this.send("run", Number(this.runs.value));
    this.swap.onclick = () => this.openTab(this.swap.value);
    addEventListener("pointerdown", ({ target }) => closeMenus(target), { signal });
    addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(null), { signal });
    this.resizing = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    for (const each of [columnAround(root), root]) this.resizing.observe(each);
  }

  get panels() {
    return this.pairs.flatMap(({ curves, network }) => [curves, network]);
  }

  /** @param {StageOptions} options */
  configure(options) {
    if (options.first_tab !== this.options?.first_tab) this.openTab(options.first_tab);
    const { opening } = options;
    if (opening && JSON.stringify(opening) !== JSON.stringify(this.options?.opening)) {
      chooseLines(options.page, opening.lines);
      this.openingStep = opening.step;
    }
    this.options = options;
    this.root.classList.toggle("still", !options.can_play);
    this.root.classList.toggle("plain", options.plain);
    this.root.classList.toggle("tappable", Boolean(options.taps));
    this.picture &&= { ...this.picture }; // A copy counts as new, so `show` draws it again.
  }

  /**
   * @param {Picture} picture
   * @param {boolean} isCurrent Whether the slider still stands at this picture's stop.
   */
  async show(picture, isCurrent = true) {
    const { options, root, picture: before } = this;
    if (!options || (picture === before && !this.isStale)) return;
    this.picture = picture;
    this.isStale = !isCurrent;
    this.say("");
    const words = document.querySelector(".words");
    if (words) showWords(words, options.numbers ? picture.words : { ...picture.words, readings: [] });
    this.anchor.keep(); // This comes before `fit`, which would size the stage for the place that it has been pushed to.
    root.dataset.shown = picture.shown;
    this.setUpPairs(picture.pairs.length);
    find(root, "figcaption").dataset.hint = options.taps?.hint ?? "";
    if (picture.exact) this.listRuns(picture);
    if (!this.holdStill) this.fit();
    try {
      const drawn = picture.pairs.flatMap(({ title, curves, network }, at) => {
        const pair = this.pairs[at];
        setText(find(pair.element, ".title"), title);
        pair.curves.figure.ariaLabel = title || picture.words.sentence;
        return [curves && pair.curves.show(curves, options.page, options.hidden), network && pair.network.show(network)];
      });
      this.anchor.fitLabels();
      this.clock.set(picture.time);
      if (this.openingStep !== null) this.clock.seek(this.openingStep);
      this.openingStep = null;
      if (!before && options.autoplay && !reducedMotion.matches) this.clock.play(true);
      await Promise.all(drawn);
    } catch (error) {
      this.fail(error);
    }
    if (picture === this.picture && !this.isStale) root.dataset.picture = picture.exact ? "exact" : "preview";
  }

  /** Stop the clock, and say what the visitor has changed that the server does not know of. */
  onScreen() {
    if (!this.options?.autoplay) this.clock.pause();
    const hasCurves = this.picture?.shown !== "network";
    return {
      step: this.clock.moved && this.options?.can_play ? this.clock.step : null,
      lines: hasCurves ? [...this.pairs[0].curves.toggled] : [],
    };
  }

  /** @param {boolean} isHeld Whether a slider is being dragged. */
  hold(isHeld) {
    const wasHeld = this.holdStill;
    this.holdStill = isHeld;
    for (const { curves } of this.pairs) {
      curves.holdsAxis = isHeld;
      if (wasHeld && !isHeld) curves.refresh();
    }
  }

  markStale() {
    this.isStale = true;
    this.root.dataset.picture = "stale";
  }

  /** @param {string} notice */
  say(notice) {
    setText(find(this.root, ".notice"), notice);
  }

  /**
   * Close the stage after an error, and tell the server, which then draws plain charts.
   * @param {unknown} error
   */
  fail(error) {
    if (this.closing.signal.aborted || !this.root.isConnected) return;
    console.error("The stage cannot be drawn.", error);
    this.say("The pictures could not be drawn in this browser.");
    this.close();
    this.send("failed", true);
  }

  /** @param {number} step */
  showStep(step) {
    for (const { curves, network } of this.pairs) {
      curves.pointAt(step);
      network.seek(step);
    }
  }

  /**
   * Create the pairs of panels, each with curves and a network. Several pairs make a comparison.
   * @param {number} count
   */
  setUpPairs(count) {
    if (count === this.pairs.length) return;
    for (const panel of this.panels) panel.close();
    for (const { element } of this.pairs) element.remove();
    this.root.classList.toggle("comparison", count > 1);
    this.root.style.setProperty("--phone-columns", String(Math.min(count, 3)));
    const template = /** @type {HTMLTemplateElement} */ (find(this.root, "template"));
    const fail = (/** @type {unknown} */ error) => this.fail(error);
    this.pairs = Array.from({ length: count }, () => {
      const element = /** @type {HTMLElement} */ (find(template.content, ".pair").cloneNode(true));
      find(this.root, ".panels").append(element);
      const menu = find(this.root, ".line-menu div");
      const curves = new Curves(find(element, ".curves"), fail, menu, (step) => this.clock.seek(step));
      const network = new NetworkView(find(element, ".network"), fail);
      network.plot.onclick = (event) => this.chooser.open(network, event, this.options?.taps);
      return { element, curves, network };
    });
    for (const { plot } of this.panels) this.resizing.observe(plot);
    this.resizing.observe(find(this.root, ".key"));
  }

  /** @param {string} name */
  openTab(name) {
    this.root.dataset.tab = name;
    this.swap.value = name === "curves" ? "network" : "curves";
    this.swap.textContent = `Show ${this.swap.value}`;
  }

  /** @param {Picture} picture */
  listRuns({ runs, shown_run, typical_run, shown }) {
    if (this.runs.length !== runs + Number(typical_run)) {
      const options = Array.from({ length: runs }, (_, at) => new Option(`Run ${at + 1}`, String(at + 1)));
      if (typical_run) options.unshift(new Option("Typical run", "0"));
      this.runs.replaceChildren(...options);
    }
    this.runs.value = String(shown_run);
    this.runs.hidden = runs < 2 || shown === "curves";
  }

  /** Size the stage to fill the window below whatever stands above it. */
  fit() {
    if (!this.root.isConnected) return;
    const isCrowded = this.pairs.length > 1 && sidewaysPhone.matches;
    this.root.classList.toggle("narrow", this.root.clientWidth < NARROW || isCrowded);
    if (!this.holdStill) this.root.style.setProperty("--above", `${Math.round(distanceFromTop(this.root))}px`);
    // A comparison's key lies over all its panels, and on a phone may take several lines.
    if (this.pairs.length > 1) this.root.style.setProperty("--key", `${find(this.root, ".key").offsetHeight}px`);
    for (const panel of this.panels) panel.measure();
  }

  close() {
    this.clock.pause();
    this.closing.abort();
    this.resizing.disconnect();
    for (const panel of this.panels) panel.close();
  }
}

/** @param {EventTarget | null} target The menu that contains this element stays open. */
function closeMenus(target) {
  for (const menu of document.querySelectorAll(".line-menu, .readings details, nav details")) {
    if (!(target instanceof Node && menu.contains(target))) menu.removeAttribute("open");
  }
}
