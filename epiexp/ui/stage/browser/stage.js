// The stage. Streamlit calls the default export again with each new picture, and when the theme changes.

const NARROW = 600;
const LONGEST_EASE = 250;
const TOO_HEAVY = "This scenario is too heavy to follow. Let go to see it.";
const STATED_VALUES = ".st-key-since-pin, .st-key-state"; // which a drag's picture would contradict
const stages = new WeakMap();

class Stage {
  pairs = [];

  constructor(root) {
    const part = (selector) => root.querySelector(selector);
    Object.assign(this, { root, notice: part(".notice"), runs: part(".run"), swap: part(".swap button") });
    this.closing = new AbortController();
    const { signal } = this.closing;
    this.clock = new Clock(part(".transport"), (step) => {
      for (const { curves, network } of this.pairs) {
        curves.pointAt(step / this.clock.steps);
        network.seek(step);
      }
    });
    const ask = (drag) => window.epiexpAsk?.({ ...drag, outline_ids: this.pairs.map(({ network }) => network.outlineId) });
    this.follower = new Follower(ask, () => (root.dataset.picture = "stale"), signal);
    this.chooser = new Chooser(part(".chooser"), (tap) => this.send("tap", tap), signal);
    addEventListener("epiexp-picture", ({ detail }) => this.receive(detail), { signal });
    this.runs.onchange = () => this.send("run", Number(this.runs.value));
    this.swap.onclick = () => this.openTab(this.swap.value);
    const closeMenus = ({ target }) => document.querySelectorAll(".line-menu, .readings details").forEach((menu) => (menu.open &&= menu.contains(target)));
    addEventListener("pointerdown", closeMenus, { signal });
    addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus({ target: null }), { signal });

    this.resizing = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    for (const each of [root.closest(".stColumn") ?? document.body, root]) this.resizing.observe(each);
  }

  get panels() {
    return this.pairs.flatMap(({ curves, network }) => [curves, network]);
  }

  /** One pair of curves and network has the stage to itself, and several are a lineup. */
  setUp(count) {
    if (count === this.pairs.length) return;
    for (const panel of this.panels) panel.close();
    for (const { element } of this.pairs) element.remove();
    this.root.classList.toggle("lineup", count > 1);
    this.root.style.setProperty("--phone-columns", Math.min(count, 3));
    this.pairs = Array.from({ length: count }, () => {
      const element = this.root.querySelector("template").content.firstElementChild.cloneNode(true);
      this.notice.parentNode.append(element);
      const curves = new Curves(element.querySelector(".curves"), this.root.querySelector(".line-menu div"), (step) => this.clock.seek(step));
      const network = new NetworkView(element.querySelector(".network"));
      network.plot.onclick = (event) => this.chooser.open(network, event, this.taps);
      return { element, curves, network };
    });
    for (const { plot } of this.panels) this.resizing.observe(plot);
  }

  async receive(data) {
    const { follower } = this;
    follower.answered(data);
    this.notice.textContent = data.refused === "heavy" ? TOO_HEAVY : "";
    if (data.refused) return;
    const picture = (this.picture = {});
    if (follower.pending.length) await new Promise((resolve) => setTimeout(resolve)); // the server starts on the next while we draw
    if (picture !== this.picture) return;

    for (const line of document.querySelectorAll(STATED_VALUES)) line.style.opacity = data.answer?.slider ? 0 : "";
    if (!this.root.dataset.tab) this.openTab(data.first_tab);
    if (!data.answer) {
      this.root.dataset.shown = data.shown;
      this.taps = data.taps;
      this.root.classList.toggle("tappable", Boolean(data.taps));
      this.setUp(data.pairs.length);
      this.root.querySelector("figcaption").dataset.hint = data.taps?.hint ?? "";
      this.listRuns(data);
    }
    const stays = Boolean(data.exact) && (!data.answer || data.answer.label === follower.label);
    const drawn = data.pairs.flatMap(({ title, curves, network }, at) => {
      const pair = this.pairs[at];
      pair.element.firstElementChild.textContent = title;
      const ease = stays ? 0 : Math.min(follower.took, LONGEST_EASE);
      return [curves && pair.curves.show(curves, { ...data, sentence: title || data.sentence }, ease), network && pair.network.show(network, stays)];
    });
    if (!data.answer) this.fit();
    const isFirst = this.clock.steps === undefined;
    this.clock.set(data.time);
    if (isFirst && data.autoplay && !calm.matches) this.clock.play(true);
    await Promise.all(drawn);
    if (picture === this.picture) this.root.dataset.picture = stays ? "exact" : "preview";
  }

  openTab(name) {
    this.root.dataset.tab = name;
    this.swap.value = name === "curves" ? "network" : "curves";
    this.swap.textContent = `Show ${this.swap.value}`;
  }

  listRuns({ runs, shown_run, typical_run, shown }) {
    const options = Array.from({ length: runs }, (_, at) => new Option(`Run ${at + 1}`, at + 1));
    if (typical_run) options.unshift(new Option("Typical run", 0));
    this.runs.replaceChildren(...options);
    Object.assign(this.runs, { value: shown_run, hidden: runs < 2 || shown === "curves" });
  }

  /** The stage takes what is left of the window below whatever stands above it. */
  fit() {
    if (!this.root.isConnected) return;
    this.root.classList.toggle("narrow", this.root.clientWidth < NARROW);
    const above = this.root.getBoundingClientRect().top + (this.root.closest(".stMain")?.scrollTop ?? scrollY);
    if (!this.follower.drag) this.root.style.setProperty("--above", `${Math.round(above)}px`);
    for (const panel of this.panels) panel.measure();
  }

  close() {
    this.clock.pause();
    this.closing.abort();
    this.resizing.disconnect();
    for (const panel of this.panels) panel.close();
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".stage");
  if (!stages.has(root)) stages.set(root, new Stage(root));
  const stage = Object.assign(stages.get(root), { send: setTriggerValue });
  stage.receive(data);
  // Streamlit also cleans up after a call that a newer one has overtaken.
  return () => setTimeout(() => root.isConnected || stage.close());
}
