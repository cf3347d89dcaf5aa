// @ts-check
// All that our scripts use of Streamlit's page beyond its documented interface. Check it after an upgrade.
// If a name here changes, sliders act only when they are let go.

/**
 * What Streamlit passes to a component's default export.
 * @template Data
 * @typedef {{parentElement: HTMLElement, data: Data, setTriggerValue: (name: string, value: unknown) => void}} Mount
 */

const CONNECTION = "data-test-connection-state";
const GIVE_UP_ASKING_AFTER = 8000;

/** One of Streamlit's sliders, by the key that Python gave it. */
export class Slider {
  /**
   * @param {string} key
   * @param {HTMLInputElement} input
   */
  constructor(key, input) {
    this.key = key;
    this.input = input;
  }

  /**
   * The slider that an event happened in, if any.
   * @param {EventTarget | null} target
   */
  static around(target) {
    const widget = target instanceof Element ? target.closest('[data-testid="stSlider"]') : null;
    const key = widget?.closest('[class*="st-key-"]')?.className.match(/st-key-(\S+)/)?.[1];
    const input = widget?.querySelector("input");
    return key && input ? new Slider(key, input) : null;
  }

  /** @param {string} key */
  static withKey(key) {
    return Slider.around(keyed(key)?.querySelector("input") ?? null);
  }

  /** The label of the stop that the slider stands at, also while it is dragged. */
  get label() {
    return this.input.getAttribute("aria-valuetext") ?? "";
  }

  get index() {
    return this.input.valueAsNumber;
  }

  get isUnderPointerOrFocused() {
    return Boolean(keyed(this.key)?.matches(":hover, :focus-within"));
  }

  /** @param {MutationObserver} observer */
  observe(observer) {
    observer.observe(this.input, { attributeFilter: ["aria-valuetext"] });
  }

  /** Copy the slider's label into the box beside it. */
  fillBox() {
    const box = keyed(`${this.key}-typed`)?.querySelector("input");
    if (box) box.value = this.label;
  }

  /**
   * Move the slider as a drag would, which Streamlit does not report.
   * @param {number} steps
   */
  nudge(steps) {
    this.input.stepUp(steps);
    this.input.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

/**
 * The element that Python gave a key.
 * @param {string} key
 * @returns {HTMLElement | null}
 */
export function keyed(key) {
  return document.querySelector(`.st-key-${CSS.escape(key)}`);
}

/** @param {Element} inside */
export function columnAround(inside) {
  return inside.closest(".stColumn") ?? document.body;
}

/**
 * How far below the top of the page an element lies before any scrolling, also in a column that sticks to the window.
 * @param {Element} inside
 */
export function distanceFromTop(inside) {
  const top = (/** @type {Element} */ element) => element.getBoundingClientRect().top;
  const column = inside.closest(".stColumn");
  const stuckBy = column?.parentElement ? top(column) - top(column.parentElement) : 0;
  return top(inside) - stuckBy + (inside.closest(".stMain")?.scrollTop ?? scrollY);
}

/** The address below which the server's paths lie. It is where Streamlit's own scripts came from. */
export function serverBase() {
  const script = performance.getEntriesByType("resource").find(({ name }) => name.includes("/static/js/"));
  return script?.name.replace(/static\/js\/[^/]*$/, "") ?? new URL(".", location.href).href;
}

/**
 * Ask the server over HTTP. The answer is null if none comes.
 * @param {string} path
 * @param {Record<string, string>} query
 * @param {Record<string, string>} [headers]
 */
export function askServer(path, query, headers, method = "POST") {
  const options = { method, headers, signal: AbortSignal.timeout(GIVE_UP_ASKING_AFTER) };
  return fetch(`${serverBase()}${path}?${new URLSearchParams(query)}`, options).catch(() => null);
}

/** The address of the home page. Community Cloud shows every app in a frame, at a path of its own. */
export function homeAddress() {
  return serverBase().replace("/~/+/", "/");
}

export function isConnected() {
  return Boolean(document.querySelector(`[${CONNECTION}="CONNECTED"]`));
}

/**
 * @param {() => void} act
 * @param {AbortSignal} signal
 */
export function onReconnecting(act, signal) {
  const app = document.querySelector(`[${CONNECTION}]`);
  if (!app) return;
  const observer = new MutationObserver(() => isConnected() && act());
  observer.observe(app, { attributeFilter: [CONNECTION] });
  signal.addEventListener("abort", () => observer.disconnect());
}

/**
 * Close Streamlit's dialog about a lost connection as soon as it opens, since it covers the page.
 * @param {AbortSignal} signal
 */
export function closeConnectionDialogs(signal) {
  function close() {
    for (const dialog of document.querySelectorAll(".stDialog")) {
      if (dialog.querySelector("[slot=title]")?.textContent !== "Connection error") continue;
      /** @type {HTMLElement | null} */ (dialog.querySelector("button[aria-label=Close]"))?.click();
    }
  }
  const observer = new MutationObserver(close);
  observer.observe(document.body, { childList: true });
  signal.addEventListener("abort", () => observer.disconnect());
}

/** @param {EventTarget | null} target */
export function isInButton(target) {
  return target instanceof Element && Boolean(target.closest(".stButton button, .ballot button"));
}

/**
 * Streamlit disables a download's button while the file is made. That drops the focus, and with it a dialog's Escape.
 * @param {Event} click
 */
export function keepFocusDuringDownload({ target }) {
  const button = target instanceof Element ? target.closest("button") : null;
  const holder = /** @type {HTMLElement | null | undefined} */ (button?.closest(".stDownloadButton"));
  if (!button || !holder) return;
  holder.tabIndex = -1;
  const changes = new MutationObserver(() => {
    if (button.disabled) return holder.focus({ preventScroll: true });
    changes.disconnect();
    if (document.activeElement === holder) button.focus({ preventScroll: true });
  });
  changes.observe(button, { attributeFilter: ["disabled"] });
}
