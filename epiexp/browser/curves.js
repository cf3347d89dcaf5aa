// @ts-check
// The main chart, with a cursor at the step that is shown, a veil over what is yet to be played, and
// a menu of the lines that can be hidden.

import { recall, remember } from "./dom.js";
import { Panel } from "./panel.js";
import { parseArrays } from "./pictures.js";
import { brightenLabels, isMovable, moveTrace, subplots } from "./plotly.js";

/**
 * @import { Look } from "./panel.js"
 * @import { Axis, Chart, Trace } from "./plotly.js"
 */

const DESIGNED_FONT_SIZE = 14;

/** @param {string} page */
const memoryOf = (page) => `epiexp lines on ${page}`;

/**
 * Replace a page's remembered choices of lines.
 * @param {string} page
 * @param {Record<string, boolean>} lines
 */
export function chooseLines(page, lines) {
  remember(memoryOf(page), JSON.stringify(Object.entries(lines)));
}

/**
 * Give a chart an earlier y axis, if that is taller. Marks keep their height, as in `charts/y_axis.py`.
 * @param {Chart} chart
 * @param {Axis} earlier
 */
function keepTallerAxis({ data, layout }, earlier) {
  const growth = earlier.range?.[1] / layout.yaxis.range?.[1];
  if (!(growth > 1) || layout.yaxis.type === "log") return;
  layout.yaxis = earlier;
  for (const trace of data) if (trace.meta === "mark") trace.y = Array.from(trace.y, (y) => growth * y);
}

export class Curves extends Panel {
  json = "";
  /** The name under which the visitor's choices of lines are remembered. */
  memory = "";
  /** @type {Map<string, boolean>} Whether each group of lines that the visitor has toggled is shown. */
  choices = new Map();
  /** @type {Map<string, boolean>} The visitor's choices that differ from this chart's defaults. */
  toggled = new Map();
  /** @type {string[]} The lines that the page hides, besides those that the chart does. */
  hiddenAtFirst = [];
  /** @type {Set<string>} */
  hidden = new Set();
  /** @type {ReturnType<typeof subplots>} The subplots that have time along x. */
  areas = [];
  step = 0;
  listens = false;
  /** Whether a slider is being dragged. The y axis may then grow, but does not shrink. */
  holdsAxis = false;
  /** @type {Axis | null} The y axis that was last drawn. */
  yAxis = null;

  /**
   * @param {HTMLElement} figure
   * @param {(error: unknown) => void} onFailure
   * @param {HTMLElement} menu
   * @param {(step: number) => void} seek
   */
  constructor(figure, onFailure, menu, seek) {
    super(figure, onFailure);
    this.menu = menu;
    this.seek = seek;
    this.cursors = figure.getElementsByClassName("cursors")[0];
    this.veils = figure.getElementsByClassName("veils")[0];
  }

  /**
   * @param {string} json
   * @param {string} page
   * @param {string[]} hiddenAtFirst
   */
  show(json, page, hiddenAtFirst) {
    this.json = json;
    this.memory = memoryOf(page);
    this.choices = new Map(JSON.parse(recall(this.memory) ?? "[]"));
    this.hiddenAtFirst = hiddenAtFirst;
    return this.refresh();
  }

  /** @param {Look} look */
  async draw(look) {
    if (!this.json) return;
    const chart = /** @type {Chart} */ (parseArrays(this.json));
    if (this.holdsAxis && this.yAxis) keepTallerAxis(chart, this.yAxis);
    this.yAxis = structuredClone(chart.layout.yaxis);
    this.hidden = new Set();
    this.toggled = new Map();
    chart.data.forEach((trace, at) => {
      const group = trace.legendgroup;
      const isShownAtFirst = trace.visible !== "legendonly" && !this.hiddenAtFirst.includes(group);
      const isShown = this.choices.get(group) ?? isShownAtFirst;
      if (isShown !== isShownAtFirst) this.toggled.set(group, isShown);
      if (!isShown) this.hidden.add(group);
      trace.uid = String(at);
      trace.visible = isShown || "legendonly";
      if (trace.line) trace.line.width *= Math.max(look.font.size / DESIGNED_FONT_SIZE, 1);
    });
    const fixed = chart.data.map((trace) => [trace.legendgroup, trace.visible, isMovable(trace) || [...trace.y]]);
    const frame = JSON.stringify([look, chart.layout, fixed]);
    if (frame === this.frame) {
      const movable = chart.data.filter((trace) => trace.visible === true && isMovable(trace));
      for (const trace of movable) moveTrace(this.plot, trace, look.font.size);
      this.settleSoon();
    } else {
      clearTimeout(this.settling);
      await this.drawWhole(chart, look);
      this.frame = frame;
    }
    this.figure.dispatchEvent(new Event("drawn"));
  }

  /**
   * @param {Chart} chart
   * @param {Look} look
   */
  async drawWhole(chart, look) {
    const scale = look.font.size / DESIGNED_FONT_SIZE;
    for (const side of "lrtb") chart.layout.margin[side] *= scale * (side === "t" ? 1 : 0.8);
    for (const [name, axis] of Object.entries(chart.layout)) {
      if (/^[xy]axis/.test(name)) /** @type {Axis} */ (axis).title.standoff = 4;
    }
    await this.react(chart, look, { displayModeBar: false });
    brightenLabels(this.plot);
    if (!this.listens) {
      this.listens = true;
      this.plot.on("plotly_click", ({ points: [{ x }] }) => typeof x === "number" && this.seek(x));
      this.plot.on("plotly_legendclick", ({ data, curveNumber }) => this.toggle(data[curveNumber].legendgroup));
    }
    this.listLines(chart.data);
    this.areas = subplots(this.plot).filter(({ axis }) => axis.showticklabels !== false || chart.layout.grid);
    for (const layer of [this.cursors, this.veils]) {
      layer.replaceChildren(...this.areas.map(() => document.createElement("div")));
    }
    this.pointAt(this.step);
  }

  /**
   * Hide or show a group of lines. Returning false keeps Plotly from doing the same.
   * @param {string} group
   */
  toggle(group) {
    this.choices.set(group, !(this.choices.get(group) ?? !this.hidden.has(group)));
    remember(this.memory, JSON.stringify([...this.choices]));
    this.refresh();
    return false;
  }

  /** @param {Trace[]} traces */
  listLines(traces) {
    const groups = [...new Set(traces.map((trace) => trace.legendgroup))];
    if (groups.join() !== this.menu.dataset.groups) {
      this.menu.dataset.groups = groups.join();
      this.menu.replaceChildren();
      for (const value of groups) {
        const box = Object.assign(document.createElement("input"), { type: "checkbox", value });
        box.onchange = () => this.toggle(value);
        this.menu.appendChild(document.createElement("label")).append(box, value);
      }
    }
    for (const box of this.menu.querySelectorAll("input")) box.checked = !this.hidden.has(box.value);
  }

  /** @param {number} step */
  pointAt(step) {
    this.step = step;
    this.areas.forEach(({ axis, x, y, width, height }, at) => {
      const share = step / axis.range[1]; // A longer pin stretches the axis past the run's last step.
      const [cursor, veil] = [this.cursors, this.veils].map((layer) => /** @type {HTMLElement} */ (layer.children[at]).style);
      cursor.height = veil.height = `${height}px`;
      cursor.transform = `translate(${x + share * width - 1}px, ${y}px)`;
      veil.width = `${width}px`;
      veil.transform = `translate(${x + share * width + 1}px, ${y}px) scaleX(${1 - share})`;
    });
  }
}
