// Follows Streamlit's own sliders while they are dragged. Streamlit itself reports only the release.

const SLIDER = '[data-testid="stSlider"]';
const ARROW_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };
const A_TAP = 150;
const WHEN_BUSY = 600;
const GIVE_UP = 3000;

class Follower {
  asked = 0;

  /** `ask` sends the server a slider's key and label, or neither for the settings as they are. */
  constructor(ask, signal) {
    this.ask = ask;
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
    this.drag = { input, key, first: label(input), last: label(input) };
    this.changes.observe(input, { attributeFilter: ["aria-valuetext"] });
    this.wait(A_TAP); // a tap on the track needs no picture but the exact one
  }

  moved() {
    const box = this.drag.input.closest('[class*="st-key-number-"]')?.querySelector(".stTextInput input");
    if (box) box.value = label(this.drag.input);
    this.next();
  }

  /** One request is in flight at a time, and it is always for the newest value. */
  next() {
    const { drag } = this;
    if (!drag || this.waiting || label(drag.input) === drag.last) return;
    drag.last = label(drag.input);
    drag.followed = true;
    this.sent = performance.now();
    this.wait(GIVE_UP);
    this.ask({ id: ++this.asked, slider: drag.key, label: drag.last });
  }

  /** Returns how long the answer took. */
  answered(busy) {
    const took = performance.now() - this.sent;
    if (busy && this.drag) this.drag.last = null;
    if (busy) this.wait(WHEN_BUSY);
    else this.goOn();
    return took;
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
    this.drag = null;
    this.changes.disconnect();
    // Back where it began, Streamlit sees no change, and the last picture of the drag would stay.
    if (drag?.followed && label(drag.input) === drag.first) this.ask({ id: ++this.asked });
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

function label(input) {
  return input.getAttribute("aria-valuetext");
}

function nudge(input, steps) {
  input.stepUp(steps);
  input.dispatchEvent(new Event("input", { bubbles: true }));
}
