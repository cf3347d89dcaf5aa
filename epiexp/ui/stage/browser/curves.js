// The main chart, with a cursor at the step that is shown, and a menu of the lines that can be hidden.

class Curves extends Panel {
  constructor(figure, menu, seek) {
    super(figure);
    Object.assign(this, { menu, seek, cursors: figure.querySelector(".cursors"), areas: [], share: 0 });
  }

  /** `ease` is how long the lines may take to move. */
  show(json, { page, hidden, sentence }, ease) {
    this.figure.ariaLabel = sentence;
    this.memory = `epiexp hidden lines on ${page}`;
    this.hidden = new Set(JSON.parse(sessionStorage.getItem(this.memory)) ?? hidden);
    Object.assign(this, { json, ease });
    return this.refresh();
  }

  async draw(look) {
    if (!this.json) return;
    const { data, layout } = parse(this.json);
    const scale = look.font.size / 14;
    for (const trace of data) {
      trace.visible = !this.hidden.has(trace.legendgroup) || "legendonly";
      // Easing needs as many points before as after.
      if (trace.line) Object.assign(trace.line, { simplify: false, width: trace.line.width * Math.max(scale, 1) });
    }
    const frame = JSON.stringify([look, layout, data.map((trace) => [trace.legendgroup, trace.mode, trace.visible])]);
    if (frame === this.frame) return this.json === this.drawn ? null : this.move(data);

    layout.margin = { l: 60 * scale, r: 10 * scale, t: layout.margin.t * scale, b: 42 * scale };
    for (const [name, axis] of Object.entries(layout)) if (/^[xy]axis/.test(name)) axis.title.standoff = 4;
    await this.react(data, layout, look, { displayModeBar: false });
    if (!this.frame) {
      this.plot.on("plotly_click", ({ points }) => this.seek(points[0].x));
      this.plot.on("plotly_legendclick", ({ data, curveNumber }) => this.toggle(data[curveNumber].legendgroup));
    }
    Object.assign(this, { frame, drawn: this.json });
    this.listLines(data);
    this.findAreas();
  }

  move(data) {
    this.drawn = this.json;
    return this.change(data, [...data.keys()], calm.matches ? 0 : this.ease);
  }

  toggle(group) {
    if (!this.hidden.delete(group)) this.hidden.add(group);
    sessionStorage.setItem(this.memory, JSON.stringify([...this.hidden]));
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
    const rectangles = [...this.plot.querySelectorAll(".nsewdrag")];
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
