// Follows Streamlit's own sliders while they are dragged. Streamlit itself reports only the release.

const SLIDER = '[data-testid="stSlider"]';
const PAGE_UNDER_WAY = '.st-key-browser[data-stale="true"]'; // the last element of every page
const ARROW_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };
const WHEN_BUSY = 600;
const GIVE_UP = 3000;

class Follower {
  /** When each request that awaits its answer was sent, which is also its id. */
  pending = [];
  took = 0;

  /** `ask` sends the server a `Drag` of following.py. `onMove` hears of each new value. */
  constructor(ask, onMove, signal) {
    Object.assign(this, { ask, onMove });
    this.changes = new MutationObserver(() => this.moved());
    const on = (type, listener) => addEventListener(type, listener, { capture: true, signal });
    on("pointerdown", ({ target }) => this.grab(target));
    on("pointerup", () => this.letGo());
    on("pointercancel", () => this.letGo());
    on("keydown", (event) => this.hold(event));
    on("keyup", () => this.endHold());
    on("focusout", () => this.endHold());
  }

  grab(target) {
    const input = target.closest?.(SLIDER)?.querySelector("input");
    if (!input) return;
    const key = input.closest('[class*="st-key-"]').className.match(/st-key-(\S+)/)[1];
    this.drag = { input, key, first: label(input), last: label(input), moves: 0 };
    this.changes.observe(input, { attributeFilter: ["aria-valuetext"] });
  }

  moved() {
    const box = document.querySelector(`.st-key-${this.drag.key}-typed input`);
    this.label = label(this.drag.input);
    if (box) box.value = this.label;
    this.drag.moves++;
    this.onMove();
    this.next();
  }

  /** A request is always for the newest value. */
  next() {
    const { drag, pending } = this;
    if (!drag || this.waiting) return;
    // A first move may be a tap on the track, whose release need not wait for work that can begin now.
    if (label(drag.input) !== drag.last) this.send(drag.moves === 1);
    else if (drag.improvable && !pending.length) this.send(true);
  }

  send(resting, released = false) {
    const { drag } = this;
    Object.assign(drag, { last: label(drag.input), resting, improvable: false });
    this.pending.push(performance.now());
    this.pace();
    this.ask({ id: this.pending.at(-1), slider: drag.key, label: drag.last, resting, released });
  }

  answered({ refused, improvable, light, answer }) {
    const { drag } = this;
    if (answer?.slider) this.took = performance.now() - answer.id;
    this.pending = this.pending.filter((id) => id > answer?.id); // Streamlit drops a request that a later one overtakes
    if (drag) Object.assign(drag, { improvable, light });
    if (answer?.released) afterPainting(() => this.askForPage(answer.label));
    // A page that was still on its way replaces the drag's picture.
    if (drag?.moves && (refused === "busy" || !answer?.slider)) drag.last = null;
    if (refused === "busy") this.wait(WHEN_BUSY);
    else this.pace();
  }

  /** One request is in flight at a time. A light one spends most of that on the way, so a second may follow it. */
  pace() {
    const { drag, pending } = this;
    if (pending.length < (drag?.light ? 2 : 1)) this.goOn();
    else this.wait(pending.at(-1) + GIVE_UP - performance.now());
  }

  wait(milliseconds) {
    clearTimeout(this.waiting);
    this.waiting = setTimeout(() => this.goOn(), milliseconds);
  }

  goOn() {
    clearTimeout(this.waiting);
    this.waiting = null;
    this.next();
  }

  letGo() {
    const { drag } = this;
    // Back where it began, Streamlit sees no change, and the last picture of the drag would stay.
    if (drag?.moves && label(drag.input) === drag.first) this.askForPage(drag.first);
    else if (drag?.moves && this.pictureBeatsPage()) this.send(true, true);
    this.drag = null;
    this.changes.disconnect();
  }

  /** Streamlit joins a release to a request that is made with it. Unlike a release alone, that interrupts nothing. */
  pictureBeatsPage() {
    const { drag } = this;
    const isAsked = drag.resting && drag.last === label(drag.input);
    return (isAsked ? this.pending.length : drag.light) && !document.querySelector(PAGE_UNDER_WAY);
  }

  askForPage(label) {
    this.ask({ id: performance.now(), label });
  }

  /** Streamlit would start the page again at each repeat of a held key, and finish none. So it is made a drag. */
  hold(event) {
    if (!event.repeat || !ARROW_STEPS[event.key] || !event.target.closest?.(SLIDER)) return;
    event.stopPropagation();
    event.preventDefault();
    if (!this.heldKey) this.grab(event.target);
    this.heldKey = event.key;
    nudge(event.target, ARROW_STEPS[event.key]);
  }

  /** A step back, and a press of the key, make Streamlit take the value. */
  endHold() {
    const [key, input] = [this.heldKey, this.drag?.input];
    this.heldKey = null;
    if (!key || !input) return;
    this.letGo();
    nudge(input, -ARROW_STEPS[key]);
    input.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  }
}

function afterPainting(act) {
  requestAnimationFrame(() => setTimeout(act));
}

function label(input) {
  return input.getAttribute("aria-valuetext");
}

function nudge(input, steps) {
  input.stepUp(steps);
  input.dispatchEvent(new Event("input", { bubbles: true }));
}
