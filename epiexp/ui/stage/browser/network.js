// The network at one step. Plotly draws the `outline` of charts/network.py, and gives hover, zoom and export.
// Asking it for new colours restyles every person, which is too slow to play, so only those who change are touched up.

const [ARROWS, PEOPLE] = [0, 1];
const PEOPLE_DRAWN = ".scatterlayer .points:not(:empty)";
const SVG = "http://www.w3.org/2000/svg";

const polygon = (corners, radii, turn = 0) => (r) => {
  const corner = (_, at) => {
    const [radius, angle] = [r * radii[at % radii.length], 2 * Math.PI * (at / corners + turn)];
    return `${(radius * Math.sin(angle)).toFixed(2)},${(-radius * Math.cos(angle)).toFixed(2)}`;
  };
  return `M${Array.from({ length: corners }, corner).join("L")}Z`;
};
const circle = (r) => `M${r},0A${r},${r} 0 1,1 0,${-r}A${r},${r} 0 0,1 ${r},0Z`;
/** Plotly's symbols, by radius. */
const SHAPES = {
  circle,
  "circle-open": circle,
  square: polygon(4, [1.3], 1 / 8),
  diamond: polygon(4, [1.3]),
  star: polygon(10, [1.4, 0.55]),
  x: polygon(12, [0.55, 1.25, 1.25]),
  "triangle-up": polygon(3, [1.25]),
  "triangle-down": polygon(3, [1.25], 1 / 2),
  line: (r) => `M${-1.4 * r},-1h${2.8 * r}v2h${-2.8 * r}Z`,
};

function paint(path, { shape, color }, radius) {
  const open = shape === "circle-open";
  path.setAttribute("d", SHAPES[shape](radius));
  Object.assign(path.style, { fill: open ? "var(--st-background-color)" : color, stroke: open ? color : "none", fillOpacity: 1, strokeOpacity: 1 });
}

/** Everyone's states, step after step, from the spells of `packing.py`. */
function unpack({ states: spells, arrow_spans }, { styles, chart }) {
  const [people, kinds] = [chart.data[PEOPLE].x.length, styles.length];
  const states = new Uint8Array((people * arrow_spans.length) / 2);
  let at = 0;
  for (const spell of spells) {
    for (let left = spell; left >= 0; left -= kinds) {
      states[at] = spell % kinds;
      at += people;
      if (at >= states.length) at -= states.length - 1; // the next person's first step
    }
  }
  return states;
}

/** What only Plotly can change. */
function scaffold({ chart: { data, layout }, aspect, marked }) {
  const rings = marked.map((at) => [data[PEOPLE].x[at], data[PEOPLE].y[at]]);
  return [data[PEOPLE].x.length, aspect, rings, layout.shapes.slice(1), layout.annotations];
}

class NetworkView extends Panel {
  step = 0;
  isSmall = Boolean(this.figure.closest(".lineup"));

  /** The outline is left out if it is the one that we have. `exact` is whether the picture is to stay. */
  show({ outline, outline_id, run }, exact) {
    if (outline && outline_id !== this.outlineId) {
      Object.assign(this, { outlineId: outline_id, outline: parse(outline) });
      this.drawKey(this.outline);
    }
    this.run = parse(run);
    this.run.states = unpack(this.run, this.outline);
    this.exact = exact;
    clearTimeout(this.settling);
    this.settling = null;
    return this.refresh();
  }

  seek(step) {
    if (step !== this.step) this.refresh();
    this.step = step;
  }

  async draw(look) {
    const { outline, run } = this;
    if (!run) return;
    const frame = JSON.stringify([look, scaffold(outline)]);
    if (frame !== this.frame) await this.drawOutline(outline, look);
    else if (outline !== this.drawn.outline) this.rearrange(outline);
    this.frame = frame;
    this.touchUp(run);
    if (this.exact && this.drawn.byHand && !this.settling) this.settleSoon();
  }

  /** Moves the people and the links that Plotly drew, in a fifth of the time that it would take. */
  rearrange(outline) {
    const { xaxis, yaxis } = this.plot._fullLayout;
    const [{ x, y, marker }, [{ path, line }]] = [outline.chart.data[PEOPLE], outline.chart.layout.shapes];
    this.points().forEach((point, at) => point.setAttribute("transform", `translate(${xaxis.l2p(x[at])},${yaxis.l2p(y[at])})`));
    const links = this.plot.querySelector('.shapelayer path[data-index="0"]');
    links.setAttribute("d", path.replace(/([-\d.]+),([-\d.]+)/g, (_, x, y) => `${xaxis._offset + xaxis.l2p(+x)},${yaxis._offset + yaxis.l2p(+y)}`));
    Object.assign(links.style, { stroke: line.color, strokeOpacity: 1 });
    Object.assign(this.drawn, { outline, marker: { ...this.drawn.marker, size: marker.size }, states: [], byHand: true });
  }

  points() {
    return this.plot.querySelector(PEOPLE_DRAWN).querySelectorAll(".point");
  }

  async drawOutline(outline, look) {
    const { data, layout } = structuredClone(outline.chart);
    const aspect = Math.min(Math.max(look.width / look.height, outline.aspect[0]), outline.aspect[1]);
    const tall = Math.min(look.height, look.width / aspect);
    data[PEOPLE].marker.sizeref = outline.side / (tall * Math.min(aspect, aspect ** 0.3));
    for (const { name, marker } of data) if (name === "Chosen") marker.sizeref = data[PEOPLE].marker.sizeref;
    data[PEOPLE].marker.line.width = Math.min(data[PEOPLE].marker.line.width, 2.2 / data[PEOPLE].marker.sizeref);
    layout.yaxis.scaleratio = 1 / aspect;
    Object.assign(layout, {
      showlegend: false,
      margin: { l: 0, r: finger.matches && !this.isSmall ? 24 : 0, t: 2, b: 2 },
      dragmode: finger.matches || this.isSmall ? false : "zoom",
      modebar: { orientation: "v", bgcolor: "rgba(0,0,0,0)", color: "#85888f", activecolor: look.font.color },
      uirevision: data[PEOPLE].x.length, // a zoom outlasts a change of the rates
    });
    this.config ??= {
      modeBarButtons: [[{ name: "Download as PNG", icon: Plotly.Icons.camera, click: () => this.save() }, "zoomIn2d", "zoomOut2d", "pan2d", "resetScale2d"]],
      displaylogo: false,
      showTips: false,
    };
    const isFirst = !this.drawn;
    await this.react(data, layout, look, this.config);
    this.drawn = { outline, marker: data[PEOPLE].marker, states: [] };
    if (isFirst) this.plot.on("plotly_afterplot", () => this.refresh((this.drawn.states = [])));
  }

  touchUp(run) {
    const { outline, marker, states: before } = this.drawn;
    const [people, points] = [this.plot.querySelector(PEOPLE_DRAWN), this.points()];
    const count = points.length;
    const step = Math.min(this.step, run.states.length / count - 1);
    const states = run.states.subarray(step * count, (step + 1) * count);
    const counts = outline.styles.map(() => 0);
    states.forEach((state, at) => {
      counts[state]++;
      if (state === before[at] && !run.swell) return;
      const size = marker.size[at] * (run.swell?.[step * count + at] ?? 1);
      paint(points[at], outline.styles[state], size / marker.sizeref / 2);
    });
    this.figure.querySelectorAll(".key b").forEach((number, at) => (number.textContent = counts[at]));

    const [first, last] = run.arrow_spans.subarray(2 * step);
    const ends = run.arrows.subarray(2 * first, 2 * last);
    const place = (node, at) => `${at % 2 ? "L" : "M"}${points[node].getAttribute("transform").slice("translate(".length, -1)}`;
    const { color, width } = outline.chart.data[ARROWS].line;
    this.arrows ??= document.createElementNS(SVG, "path");
    this.arrows.setAttribute("d", Array.from(ends, place).join(""));
    Object.assign(this.arrows.style, { stroke: color, strokeWidth: width / marker.sizeref });
    if (this.arrows.nextSibling !== people) people.before(this.arrows);
    Object.assign(this.drawn, { states, ends });
    this.figure.dispatchEvent(new Event("drawn"));
  }

  /** The person who is nearest to a point of the window, within some pixels. */
  nearest(x, y, within) {
    if (!this.drawn) return null;
    const { chart, people, marked } = this.drawn.outline;
    const places = Array.from(this.points(), (point) => point.getBoundingClientRect());
    const distances = places.map((box) => Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y));
    const at = distances.indexOf(Math.min(...distances));
    if (distances[at] > within + places[at].width / 2) return null;
    const name = new DOMParser().parseFromString(chart.data[PEOPLE].text[at], "text/html").body.textContent;
    const { left, top, width, height } = places[at];
    return { name, person: people[at], marked: marked.includes(at), x: left + width / 2, y: top + height / 2 };
  }

  /** As `at_step` draws it: on white and with its legend, whatever the page looks like. */
  save() {
    const { outline, states, ends } = this.drawn;
    const { data, layout } = structuredClone(outline.chart);
    const along = (places) => [null, ...Array.from(ends, (node, at) => (at % 2 ? [places[node], null] : [places[node]])).flat()];
    Object.assign(data[ARROWS], { x: along(data[PEOPLE].x), y: along(data[PEOPLE].y) });
    Object.assign(data[PEOPLE].marker, { color: [...states], symbol: Array.from(states, (state) => outline.styles[state].shape) });
    for (const axis of ["xaxis", "yaxis"]) layout[axis].range = [...this.plot.layout[axis].range];
    layout.title = { text: outline.caption, font: { size: 14 } };
    Plotly.downloadImage({ data, layout }, { format: "png", filename: "network", width: 760, height: layout.height, scale: 3 });
  }

  drawKey({ styles, caption, left_out, chart }) {
    const { name, line } = chart.data[ARROWS];
    const key = this.figure.querySelector(".key");
    key.style.setProperty("--digits", `${String(chart.data[PEOPLE].x.length).length}ch`);
    key.replaceChildren();
    for (const style of [...styles, ...(name ? [{ label: name, color: line.color, shape: "line" }] : [])]) {
      const item = key.appendChild(document.createElement("li"));
      item.innerHTML = '<svg viewBox="-6 -6 12 12" stroke-width="1.5"><path/></svg>';
      paint(item.querySelector("path"), style, 4.2);
      item.append(style.label, style.shape === "line" ? "" : document.createElement("b"));
    }
    this.figure.querySelector("figcaption").textContent = this.isSmall ? left_out : caption;
  }
}
