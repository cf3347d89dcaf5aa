// The network at one step. The chart is `outline` of charts/network.py, and this fills it in as `at_step` does there.

const [LINKS, EARLIER, ARROWS, PEOPLE] = [0, 1, 2, 3];
const KEY_SHAPES = {
  square: "M2 2h8v8H2z",
  diamond: "M6 1l5 5-5 5-5-5z",
  x: "M2 3l1-1 3 3 3-3 1 1-3 3 3 3-1 1-3-3-3 3-1-1 3-3z",
  star: "M6 .5l1.5 4h4L8.3 7l1.2 4L6 8.6 2.5 11l1.2-4L.5 4.5h4z",
  "triangle-up": "M6 1l5 9H1z",
  "triangle-down": "M6 11l5-9H1z",
  circle: "M2 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  line: "M0 5h12v2H0z",
};

class NetworkView extends Panel {
  step = 0;

  /** The outline is left out if it is the one that we have. */
  async show({ outline, outline_id, run }) {
    if (outline && outline_id !== this.outlineId) Object.assign(this, { outlineId: outline_id, nextOutline: parse(outline) });
    const [next, nextOutline, turn] = [parse(run), this.nextOutline, (this.turn = {})];
    next.states = await inflate(next.states);
    if (turn !== this.turn) return;
    if (nextOutline !== this.outline) this.drawKey(nextOutline);
    Object.assign(this, { run: next, outline: nextOutline });
    return this.refresh();
  }

  seek(step) {
    this.step = step;
    this.refresh();
  }

  async draw(look) {
    const { outline, run } = this;
    if (!run) return;
    const people = outline.chart.data[PEOPLE];
    const count = people.x.length;
    const step = Math.min(this.step, run.states.length / count - 1);
    const states = run.states.subarray(step * count, (step + 1) * count);
    const arrows = (first, last) => this.segments(run.arrows.subarray(2 * run.first_arrow[first], 2 * run.first_arrow[last]));
    const marker = { color: states.slice(), symbol: Array.from(states, (state) => outline.styles[state].symbol) };
    if (run.swell) marker.size = people.marker.size.map((size, at) => size * run.swell[step * count + at]);
    const hovertext = Array.from(states, (state) => outline.styles[state].label);
    const now = [arrows(outline.arrows_stay ? 0 : step, step), arrows(step, step + 1), { marker, hovertext }];
    this.count(states);

    const frame = JSON.stringify(look);
    if (frame === this.frame && outline === this.drawn) return this.change(now, [EARLIER, ARROWS, PEOPLE]);
    Object.assign(this, { frame, drawn: outline });
    const { layout } = outline.chart;
    const aspect = Math.min(Math.max(look.width / look.height, outline.aspect[0]), outline.aspect[1]);
    const tall = Math.min(look.height, look.width / aspect);
    const sizeref = outline.side / (tall * Math.min(aspect, aspect ** 0.3));
    const data = outline.chart.data.map((trace, at) => ({ ...trace, ...[this.segments(outline.links), ...now][at] }));
    data[PEOPLE].marker = { ...people.marker, ...marker, sizeref };
    data[PEOPLE].hovertemplate = "%{text}<br>%{hovertext}<extra></extra>";
    const fitted = {
      ...structuredClone(layout),
      showlegend: false,
      margin: { l: 0, r: finger.matches ? 24 : 0, t: 2, b: 2 },
      dragmode: finger.matches ? false : "zoom",
      modebar: { orientation: "v", bgcolor: "rgba(0,0,0,0)", color: "#85888f", activecolor: look.font.color },
      uirevision: count, // a zoom outlasts a change of the rates
    };
    fitted.yaxis.scaleratio = 1 / aspect;
    const save = { name: "Download as PNG", icon: Plotly.Icons.camera, click: () => this.save() };
    const modeBarButtons = [[save, "zoomIn2d", "zoomOut2d", "pan2d", "resetScale2d"]];
    await this.react(data, fitted, look, { modeBarButtons, displaylogo: false, showTips: false });
  }

  /** On white and with its legend, whatever the page looks like. */
  save() {
    const title = { text: this.outline.caption, font: { size: 14 } };
    const paper = { paper_bgcolor: "#fff", plot_bgcolor: "#fff", font: { color: "#31333f" }, showlegend: true, title };
    const { width, height } = this.plot.layout;
    const layout = { ...this.plot.layout, ...paper, margin: this.outline.chart.layout.margin };
    const size = { width: Math.max(width, 720), height: height + 100, scale: 2 };
    Plotly.downloadImage({ data: this.plot.data, layout }, { format: "png", filename: "network", ...size });
  }

  segments(pairs) {
    const along = (places) => {
      const line = new Float32Array(1.5 * pairs.length + 1).fill(NaN);
      pairs.forEach((node, at) => (line[at + (at >> 1)] = places[node]));
      return line;
    };
    const { x, y } = this.outline.chart.data[PEOPLE];
    return { x: along(x), y: along(y) };
  }

  drawKey({ styles, caption, chart }) {
    const { name, line } = chart.data[ARROWS];
    const key = this.figure.querySelector(".key");
    key.style.setProperty("--digits", `${String(chart.data[PEOPLE].x.length).length}ch`);
    key.replaceChildren();
    for (const { label, color, shape } of [...styles, ...(name ? [{ label: name, color: line.color, shape: "line" }] : [])]) {
      const paint = shape === "circle-open" ? `fill="none" stroke="${color}" stroke-width="1.5"` : `fill="${color}"`;
      const item = key.appendChild(document.createElement("li"));
      item.innerHTML = `<svg viewBox="0 0 12 12"><path d="${KEY_SHAPES[shape] ?? KEY_SHAPES.circle}" ${paint}/></svg>`;
      item.append(label, shape === "line" ? "" : document.createElement("b"));
    }
    this.figure.querySelector("figcaption").textContent = caption;
  }

  count(states) {
    const counts = this.outline.styles.map(() => 0);
    for (const state of states) counts[state]++;
    this.figure.querySelectorAll(".key b").forEach((number, at) => (number.textContent = counts[at]));
  }
}
