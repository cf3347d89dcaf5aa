// The main chart, with a cursor at the step that is shown, and a menu of the lines that can be hidden.

const FRAME = 33; // more frames would leave a slow machine fewer pictures

// A course site may show the offline page in a frame that has no storage.
const remembered = window.origin === "null" ? {} : sessionStorage;

function canGlide({ mode, y }) {
  return mode === "text" || (mode === "lines" && !y.includes(NaN));
}

function between(from, to, share) {
  return from.length === to.length && share < 1 ? to.map((value, at) => from[at] + share * (value - from[at])) : to;
}

class Curves extends Panel {
  constructor(figure, menu, seek) {
    super(figure);
    Object.assign(this, { menu, seek, cursors: figure.querySelector(".cursors"), areas: [], share: 0 });
  }

  /** `ease` is how long the lines may take to move. It is 0 for a picture that is to stay. */
  show(json, { page, hidden, sentence }, ease) {
    this.figure.ariaLabel = sentence;
    this.memory = `epiexp hidden lines on ${page}`;
    this.hidden = new Set(JSON.parse(remembered[this.memory] ?? "null") ?? hidden);
    Object.assign(this, { json, ease });
    return this.refresh();
  }

  async draw(look) {
    if (!this.json) return;
    clearTimeout(this.settling);
    clearTimeout(this.gliding);
    const { data, layout } = parse(this.json);
    const scale = look.font.size / 14;
    data.forEach((trace, at) => {
      Object.assign(trace, { uid: String(at), visible: !this.hidden.has(trace.legendgroup) || "legendonly" });
      if (trace.line) trace.line.width *= Math.max(scale, 1);
    });
    const frame = JSON.stringify([look, layout, data.map((trace) => [trace.legendgroup, trace.visible, canGlide(trace) || [...trace.y]])]);
    if (frame === this.frame) this.glide(data, look.font.size);
    else await this.drawWhole(data, layout, look, frame);
    this.figure.dispatchEvent(new Event("drawn"));
  }

  async drawWhole(data, layout, look, frame) {
    const scale = look.font.size / 14;
    for (const side of "lrtb") layout.margin[side] *= scale * (side === "t" ? 1 : 0.8);
    for (const [name, axis] of Object.entries(layout)) if (/^[xy]axis/.test(name)) axis.title.standoff = 4;
    await this.react(data, layout, look, { displayModeBar: false });
    if (this.frame === undefined) {
      this.plot.on("plotly_click", ({ points }) => this.seek(points[0].x));
      this.plot.on("plotly_legendclick", ({ data, curveNumber }) => this.toggle(data[curveNumber].legendgroup));
    }
    Object.assign(this, { frame, shown: data });
    this.listLines(data);
    this.findAreas();
  }

  /** Moves the lines that Plotly drew, which is ten times as fast as asking it to. It catches up once they rest. */
  glide(target, fontSize) {
    const [from, start, ease] = [this.shown, performance.now() - FRAME, calm.matches ? 0 : this.ease];
    const tick = () => {
      const share = Math.min((performance.now() - start) / ease, 1);
      this.shown = target.map((trace, at) => ({ ...trace, x: between(from[at].x, trace.x, share), y: between(from[at].y, trace.y, share) }));
      for (const trace of this.shown) if (trace.visible === true && canGlide(trace)) this.place(trace, fontSize);
      if (share < 1) this.gliding = setTimeout(tick, FRAME);
    };
    tick();
    if (!this.ease) this.settleSoon();
  }

  place(trace, fontSize) {
    const [across, up] = ["x", "y"].map((name) => this.plot._fullLayout[`${name}axis${trace[`${name}axis`]?.slice(1) ?? ""}`]);
    const points = Array.from(trace.x, (x, at) => [across.l2p(x), up.l2p(trace.y[at])]);
    const drawn = this.plot.querySelector(`.scatterlayer .trace${trace.uid}`);
    if (trace.mode === "text") {
      const [text, [[x, y]], [vertical, side]] = [drawn.querySelector("text"), points, trace.textposition.split(" ")];
      const attributes = { x, y, "text-anchor": side === "left" ? "end" : "start" };
      for (const name in attributes) text.setAttribute(name, attributes[name]);
      text.parentNode.setAttribute("transform", `translate(0,${(vertical === "top" ? -0.25 : 0.75) * fontSize})`);
      if (text.textContent !== trace.text[0]) text.textContent = trace.text[0];
      return;
    }
    const line = `M${points.map(([x, y]) => `${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`).join("L")}`;
    drawn.querySelector(".js-line")?.setAttribute("d", line);
    drawn.querySelector(".js-fill")?.setAttribute("d", trace.fill === "toself" ? `${line}Z` : `${line}V${up.c2p(0)}H0Z`);
  }

  close() {
    clearTimeout(this.gliding);
    super.close();
  }

  toggle(group) {
    if (!this.hidden.delete(group)) this.hidden.add(group);
    remembered[this.memory] = JSON.stringify([...this.hidden]);
    this.refresh();
    return false;
  }

  listLines(data) {
    const groups = [...new Set(data.map((trace) => trace.legendgroup))];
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

  findAreas() {
    const across = (name) => this.plot.layout[`xaxis${name.match(/^x(\d*)/)[1]}`];
    const showsTime = ({ dataset }) => across(dataset.subplot).showticklabels !== false || this.plot.layout.grid;
    const rectangles = [...this.plot.querySelectorAll(".nsewdrag")].filter(showsTime);
    this.areas = rectangles.map((each) => ["x", "y", "width", "height"].map((name) => Number(each.getAttribute(name))));
    this.cursors.replaceChildren(...this.areas.map(() => document.createElement("div")));
    this.pointAt(this.share);
  }

  pointAt(share) {
    this.share = share;
    this.areas.forEach(([x, y, width, height], at) => {
      const place = { height: `${height}px`, transform: `translate(${x + share * width - 1}px, ${y}px)` };
      Object.assign(this.cursors.children[at].style, place);
    });
  }
}
