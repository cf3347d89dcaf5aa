// @ts-check
// What the curves and the network share: the page's look, and drawing one picture at a time.

import { find } from "./dom.js";
import { plotly, purge } from "./plotly.js";

/**
 * @import { Chart, Plot } from "./plotly.js"
 * @typedef {{width: number, height: number, paper: string, font: {color: string, family: string, size: number}}} Look
 */

const SETTLE = 400; // After this many ms with no new picture, Plotly catches up with what our scripts moved.

export class Panel {
  /** @type {Look | null} */
  look = null;
  /** What Plotly last drew, as JSON, without the parts that our scripts can move. */
  frame = "";
  /** @type {Promise<void> | null} */
  pending = null;
  outdated = false;
  closed = false;
  settling = 0;

  /**
   * @param {HTMLElement} figure
   * @param {(error: unknown) => void} onFailure
   */
  constructor(figure, onFailure) {
    this.figure = figure;
    this.onFailure = onFailure;
    this.plot = /** @type {Plot} */ (find(figure, ".plot"));
  }

  /**
   * @abstract
   * @param {Look} look
   * @returns {Promise<void>}
   */
  async draw(look) {
    throw new Error(`A panel must say how it is drawn at ${look.width} pixels`);
  }

  /** Draw whatever has changed, once the previous draw has finished. Pictures in between are skipped. */
  refresh() {
    this.outdated = true;
    this.pending ??= this.drawUntilCurrent();
    return this.pending;
  }

  async drawUntilCurrent() {
    try {
      await plotly();
      while (this.outdated && !this.closed && this.plot.isConnected) {
        this.outdated = false;
        if (this.look?.width && this.look.height) await this.draw(this.look);
      }
    } catch (error) {
      if (!this.closed) this.onFailure(error);
    }
    this.pending = null;
  }

  /** Draw again if the panel's size or colours have changed. Measuring lays the page out, so `draw` never measures. */
  measure() {
    const { clientWidth: width, clientHeight: height } = this.plot;
    const style = getComputedStyle(this.figure);
    const [color, paper] = ["text", "background"].map((name) => style.getPropertyValue(`--st-${name}-color`));
    const look = { width, height, paper, font: { color, family: style.fontFamily, size: parseFloat(style.fontSize) } };
    if (JSON.stringify(look) !== JSON.stringify(this.look)) this.refresh();
    this.look = look;
  }

  /**
   * Have Plotly draw a whole chart at the panel's size, in the page's colours.
   * @param {Chart} chart
   * @param {Look} look
   * @param {object} config
   */
  async react({ data, layout }, { width, height, font, paper }, config) {
    const hoverlabel = { ...layout.hoverlabel, bgcolor: paper, font };
    const clear = { paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)" };
    await (await plotly()).react(this.plot, data, { ...layout, ...clear, width, height, font, hoverlabel }, config);
  }

  /** Have Plotly redraw once the pictures stop changing. Until then, its hover shows an earlier picture's values. */
  settleSoon() {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      if (this.figure.closest('[data-picture="stale"]')) return this.settleSoon();
      this.frame = "";
      this.refresh();
    }, SETTLE);
  }

  close() {
    this.closed = true;
    clearTimeout(this.settling);
    purge(this.plot);
  }
}
