// @ts-check
// Keep the stage in its place while a visitor taps or drags, however the words above it change. No room is set aside
// beforehand: a phone scrolls by as much as they grow, a wider page sets the sentence smaller, and a gap is left open.

import { Slider, distanceFromTop } from "./streamlit.js";

const SMALLER_TYPE = [0.93, 0.86, 0.79, 0.72];

export class Anchor {
  /** @type {number | null} The stage's distance from the top of the page, while it is held there. */
  top = null;

  /**
   * @param {HTMLElement} stage
   * @param {AbortSignal} signal
   */
  constructor(stage, signal) {
    this.stage = stage;
    // The observer is called before the browser paints, so the stage is never seen to move.
    this.changes = new MutationObserver((all) => all.every(({ target }) => stage.contains(target)) || this.keep());
    const options = { capture: true, signal };
    for (const type of ["pointerdown", "keydown"]) {
      addEventListener(type, ({ target }) => this.actsOnStage(target) && this.hold(), options);
    }
    // A click ends the hold, and not its press: whatever was pressed would move away from under the finger.
    addEventListener("click", ({ target }) => this.leadsElsewhere(target) && this.release(), options);
    let width = innerWidth; // A phone's height changes whenever its address bar slides away.
    addEventListener("resize", () => {
      if (width !== innerWidth) this.release();
      width = innerWidth;
    }, options);
    signal.addEventListener("abort", () => this.release());
  }

  get sentence() {
    return /** @type {HTMLElement | null} */ (document.querySelector(".words h3"));
  }

  /** The networks' keys and captions, which share their panels' height with the people. */
  get labels() {
    return /** @type {NodeListOf<HTMLElement>} */ (this.stage.querySelectorAll(".key, figcaption"));
  }

  get scroller() {
    return /** @type {HTMLElement} */ (this.stage.closest(".stMain") ?? document.documentElement);
  }

  /** @param {EventTarget | null} target */
  actsOnStage(target) {
    return target instanceof Element && Boolean(target.closest(".stage, [type=range], select") ?? Slider.around(target));
  }

  /** @param {EventTarget | null} target */
  leadsElsewhere(target) {
    return target instanceof Element && Boolean(target.closest("a, button, textarea, [type=text]")) && !this.stage.contains(target);
  }

  hold() {
    if (!this.stage.isConnected || this.stage.dataset.picture === "none") return;
    for (const each of this.labels) if (each.offsetHeight) each.style.height ||= getComputedStyle(each).height;
    this.top ??= this.measure();
    this.scroller.style.overflowAnchor = "none"; // Or some browsers would scroll too.
    this.changes.observe(document.body, { subtree: true, childList: true, characterData: true });
  }

  release() {
    if (this.top === null) return;
    this.top = null;
    this.changes.disconnect();
    this.scroller.style.overflowAnchor = "";
    this.sentence?.removeAttribute("style");
    this.stage.style.removeProperty("--reach");
    for (const { style } of this.labels) style.height = style.fontSize = "";
  }

  /** Make up for whatever has changed above the stage. */
  keep() {
    const { sentence, scroller, stage, top } = this;
    if (top === null || !sentence || !stage.isConnected) return;
    const growth = () => Math.round(this.measure() - top);
    if (!growth()) return;
    const [scrolled, isNarrow] = [scroller.scrollTop, stage.classList.contains("narrow")];
    sentence.removeAttribute("style");
    if (!isNarrow) shrink(sentence, () => growth() <= 0);
    // Numbers beside the sentence may be taller than it, and take up the first of a gap.
    for (let gap = 0, tries = 3; tries && growth() < 0; tries--) sentence.style.marginBottom = `${(gap -= growth())}px`;
    this.top = top + growth();
    const wanted = scrolled + (isNarrow ? growth() : 0);
    if (wanted > scroller.scrollHeight - scroller.clientHeight) {
      stage.style.setProperty("--reach", `${wanted + scroller.clientHeight - this.top}px`);
    }
    if (scroller.scrollTop !== wanted) scroller.scrollTop = wanted;
  }

  /** Fit a new key or caption into the height of the old one. Letters may stand out of a line by a few pixels. */
  fitLabels() {
    for (const each of this.labels) if (each.style.height) shrink(each, () => each.scrollHeight < each.clientHeight + 5);
  }

  /** The stage's distance from the top of the page. On a phone it sticks to the window, which must not count. */
  measure() {
    if (!this.scroller.scrollTop) return distanceFromTop(this.stage);
    const sticky = /** @type {HTMLElement} */ (this.stage.closest(".st-key-stage") ?? this.stage);
    sticky.style.top = "auto";
    const distance = distanceFromTop(this.stage);
    sticky.style.top = "";
    return distance;
  }
}

/**
 * Set a text in the largest type that fits, or leave it as it is if none does.
 * @param {HTMLElement} text
 * @param {() => boolean} fits
 */
function shrink(text, fits) {
  if (fits()) return;
  text.style.fontSize = "";
  const usual = parseFloat(getComputedStyle(text).fontSize);
  for (const share of SMALLER_TYPE) {
    text.style.fontSize = `${share * usual}px`;
    if (fits()) return;
  }
  text.style.fontSize = "";
}
