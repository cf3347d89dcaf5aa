// @ts-check
// All that our scripts use of Plotly beyond its documented interface. Check it after an upgrade.
// Asking Plotly to draw each step or stop would be too slow, so these functions move what it has drawn.
// If a name here changes they throw, and the page falls back to plain charts.

import { find, pause, setText } from "./dom.js";

/**
 * @typedef {ArrayLike<number> & Iterable<number> & {includes(value: number): boolean}} Numbers
 * @typedef {{color: string, width: number}} Line
 * @typedef {{size: Numbers, sizeref: number, line: Line}} Marker
 * @typedef {object} Trace
 * @property {Numbers} x
 * @property {Numbers} y
 * @property {string} mode
 * @property {string} name
 * @property {string} uid
 * @property {string} legendgroup
 * @property {boolean | "legendonly"} visible
 * @property {string[]} text
 * @property {string} textposition
 * @property {Line} line
 * @property {Marker} marker
 * @property {string} [fill]
 * @property {string} [meta]
 * @property {string} [xaxis]
 * @property {string} [yaxis]
 * @typedef {{range: number[], title: {standoff: number}, showticklabels?: boolean, scaleratio?: number,
 *   type?: string}} Axis
 * @typedef {{path: string, line: Line, opacity?: number}} Shape
 * @typedef {{[axis: `${"x" | "y"}axis${string}`]: Axis, margin: Record<string, number>, shapes: Shape[], height: number,
 *   annotations?: {font?: {size: number}, visible?: boolean}[], hoverlabel?: object, grid?: object, title?: object}} Layout
 * @typedef {{data: Trace[], layout: Layout}} Chart
 * @typedef {{points: {x: number}[], data: Trace[], curveNumber: number}} PlotEvent
 * @typedef {{l2p(value: number): number, c2p(value: number): number, _offset: number, type: string}} DrawnAxis
 * @typedef {HTMLElement & {layout: Layout, on(name: string, act: (event: PlotEvent) => unknown): void,
 *   _fullLayout: Record<string, DrawnAxis>, _context: {toImageButtonOptions: object}}} Plot
 * @typedef {object} Library
 * @property {(plot: Plot, data: Trace[], layout: object, config: object) => Promise<unknown>} react
 * @property {(plot: Plot) => void} purge
 * @property {(chart: Chart, options: object) => void} downloadImage
 * @property {{camera: object}} Icons
 */

const PLOT = ".js-plotly-plot";

function loadedPlotly() {
  return /** @type {{Plotly?: Library}} */ (window).Plotly;
}

/** Wait for Streamlit's own copy of Plotly, which a hidden chart on the page makes it load. */
export async function plotly() {
  for (;;) {
    const library = loadedPlotly();
    if (library) return library;
    if (document.querySelector(PLOT)) throw new Error("Plotly is loaded, but not as window.Plotly");
    await pause(20);
  }
}

/** @param {Plot} plot */
export function purge(plot) {
  loadedPlotly()?.purge(plot);
}

/**
 * Whether `moveTrace` can show a trace without a redraw by Plotly.
 * @param {Trace} trace
 */
export function isMovable({ mode, y }) {
  return mode === "text" || (mode === "lines" && y.length > 0 && !y.includes(NaN));
}

/**
 * Move the drawn line or label with this trace's uid to the trace's points.
 * @param {Plot} plot
 * @param {Trace} trace
 * @param {number} fontSize
 */
export function moveTrace(plot, trace, fontSize) {
  const across = plot._fullLayout[`xaxis${trace.xaxis?.slice(1) ?? ""}`];
  const up = plot._fullLayout[`yaxis${trace.yaxis?.slice(1) ?? ""}`];
  const lowest = up.type === "log" ? 1e-12 : -Infinity; // On a logarithmic axis, 0 lies far below the chart.
  const points = Array.from(trace.x, (x, at) => [across.l2p(x), up.c2p(Math.max(trace.y[at], lowest))]);
  const drawn = find(plot, `.scatterlayer .trace${trace.uid}`);
  if (trace.mode === "text") {
    const [text, [x, y], [vertical, side]] = [find(drawn, "text"), points[0], trace.textposition.split(" ")];
    text.setAttribute("x", String(x));
    text.setAttribute("y", String(y));
    text.setAttribute("text-anchor", side === "left" ? "end" : "start");
    text.parentElement?.setAttribute("transform", `translate(0,${(vertical === "top" ? -0.25 : 0.75) * fontSize})`);
    setText(text, trace.text[0]);
    return;
  }
  const line = `M${points.map(([x, y]) => `${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`).join("L")}`;
  drawn.querySelector(".js-line")?.setAttribute("d", line);
  drawn.querySelector(".js-fill")?.setAttribute("d", trace.fill === "toself" ? `${line}Z` : `${line}V${up.c2p(0)}H0Z`);
}

/**
 * Shift the labels' colours towards that of the page's text: lines' own colours are too dim to read on a dark page.
 * @param {Plot} plot
 */
export function brightenLabels(plot) {
  for (const { style } of /** @type {NodeListOf<SVGElement>} */ (plot.querySelectorAll(".textpoint text"))) {
    if (style.fill.startsWith("rgb")) style.fill = `color-mix(in srgb, ${style.fill} 72%, var(--st-text-color))`;
    style.fillOpacity = "1";
  }
}

/**
 * Each subplot's x axis and its area in pixels.
 * @param {Plot} plot
 */
export function subplots(plot) {
  return Array.from(plot.querySelectorAll(".nsewdrag"), (area) => {
    const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => Number(area.getAttribute(name)));
    const number = area.getAttribute("data-subplot")?.match(/^x(\d*)/)?.[1] ?? "";
    return { axis: plot.layout[`xaxis${number}`], x, y, width, height };
  });
}

/**
 * The markers of the first trace that has any, and the group that holds them.
 * @param {Plot} plot
 */
export function markers(plot) {
  const group = find(plot, ".scatterlayer .points:not(:empty)");
  return { group, points: /** @type {NodeListOf<SVGPathElement>} */ (group.querySelectorAll(".point")) };
}

/**
 * @param {Plot} plot
 * @param {Trace} trace
 */
export function moveMarkers(plot, { x, y }) {
  const { xaxis, yaxis } = plot._fullLayout;
  markers(plot).points.forEach((point, at) => {
    point.setAttribute("transform", `translate(${xaxis.l2p(x[at])},${yaxis.l2p(y[at])})`);
  });
}

/**
 * A marker's place as "x,y", for a path beside it.
 * @param {SVGPathElement} point
 */
export function placeOf(point) {
  return point.getAttribute("transform")?.slice("translate(".length, -1);
}

/**
 * @param {Plot} plot
 * @param {number} index The shape's index in the layout.
 */
export function drawnShape(plot, index) {
  return find(plot, `.shapelayer path[data-index="${index}"]`);
}

/**
 * Find the annotation at a point of the window, if any: its index in the layout, and its centre.
 * @param {Plot} plot
 * @param {number} x
 * @param {number} y
 */
export function labelAt(plot, x, y) {
  for (const label of plot.querySelectorAll(".annotation")) {
    const { left, top, width, height } = label.getBoundingClientRect();
    const centre = { x: left + width / 2, y: top + height / 2 };
    const isHit = Math.abs(x - centre.x) < width / 2 + 16 && Math.abs(y - centre.y) < height / 2 + 3;
    if (isHit) return { index: Number(label.getAttribute("data-index")), ...centre };
  }
  return null;
}

/**
 * Give one of the layout's shapes another path and colour.
 * @param {Plot} plot
 * @param {number} index
 * @param {Shape} shape
 */
export function moveShape(plot, index, { path, line }) {
  const { xaxis, yaxis } = plot._fullLayout;
  const inPixels = path.replace(
    /([-\d.]+),([-\d.]+)/g,
    (_, x, y) => `${xaxis._offset + xaxis.l2p(Number(x))},${yaxis._offset + yaxis.l2p(Number(y))}`,
  );
  const drawn = drawnShape(plot, index);
  drawn.setAttribute("d", inPixels);
  Object.assign(drawn.style, { stroke: line.color, strokeOpacity: 1 });
}

/**
 * Press the camera button of the chart within an element. Its options are set first, as it holds only one format.
 * @param {Element} around
 * @param {object} options
 */
export function pressCamera(around, options) {
  const plot = /** @type {Plot} */ (find(around, PLOT));
  Object.assign(plot._context.toImageButtonOptions, options);
  find(plot, ".modebar-btn").click();
}
