// @ts-check
// What every page needs of the browser. `frame/layout.py` mounts it.

import { tendMenus } from "./menus.js";
import { Slider, homeAddress, isConnected, keepFocusDuringDownload, keyed, onReconnecting } from "./streamlit.js";

/** @type {Slider | null} The slider that the visitor used last, unless they have used anything else since. */
let lastUsed = null;
let mounted = new AbortController();

/** Supply a clipboard over plain http, as in a classroom, where browsers have none but `execCommand` still works. */
function lendClipboard() {
  /** @param {string} value */
  async function writeText(value) {
    const before = /** @type {HTMLElement} */ (document.activeElement);
    const box = Object.assign(document.createElement("textarea"), { value, readOnly: true });
    box.style.cssText = "position: fixed; opacity: 0";
    (before.closest("[role=dialog]") ?? document.body).append(box); // A dialog keeps the focus within itself.
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    before.focus();
    if (!copied) throw new Error("The browser did not copy");
  }
  if (!navigator.clipboard) Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}

/** Whether a cookie like Streamlit's own is kept. In another site's frame it is not. */
function keepsCookies() {
  try {
    document.cookie = "epiexp-probe=1; SameSite=Lax; Max-Age=5";
    const kept = document.cookie.includes("epiexp-probe=1");
    document.cookie = "epiexp-probe=; SameSite=Lax; Max-Age=0";
    return kept;
  } catch {
    return false;
  }
}

/**
 * Make the first press of Tab offer to skip the navigation, the views and the stage.
 * @param {AbortSignal} signal
 */
function offerToSkip(signal) {
  const controls = () => document.querySelector(".st-key-controls");
  if (!controls()) return;
  const button = Object.assign(document.createElement("button"), { className: "skip", textContent: "Skip to the controls" });
  const first = (/** @type {string} */ selector) => /** @type {HTMLElement | null} */ (controls()?.querySelector(selector));
  button.onclick = () => (first("input[type=range], [role=slider]") ?? first("input, button"))?.focus();
  document.body.prepend(button);
  signal.addEventListener("abort", () => button.remove());
}

/**
 * Plotly selects the point that was last hovered over, and a finger hovers over nothing before it touches.
 * The class is that of Plotly's plotting area. Check it after an upgrade.
 * @param {TouchEvent} event
 */
function hoverUnderFinger({ target, touches: [{ clientX, clientY }] }) {
  if (target instanceof Element && target.matches(".stPlotlyChart .nsewdrag")) {
    target.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY }));
  }
}

/** @param {Event} click In a view that draws no pin, Unpin leaves no button behind. */
function passFocusOnFromUnpin({ target }) {
  if (target instanceof Node && keyed("unpin")?.contains(target)) keyed("share")?.querySelector("button")?.focus();
}

/** @param {import("./streamlit.js").Mount<{knows_embedding: boolean}>} mount */
export default function ({ data, setTriggerValue }) {
  mounted.abort();
  const own = (mounted = new AbortController());
  const { signal } = own;
  lendClipboard();
  offerToSkip(signal);
  tendMenus(signal);
  addEventListener("click", passFocusOnFromUnpin, { signal });
  addEventListener("click", keepFocusDuringDownload, { capture: true, signal });
  addEventListener("touchstart", hoverUnderFinger, { capture: true, passive: true, signal });

  const cookies = keepsCookies();
  if (!data.knows_embedding && (window !== window.top || !cookies)) {
    setTriggerValue("embedding", { base: homeAddress(), cookies });
  }

  // Streamlit drops a release while disconnected. And a server that has restarted must draw the page once before
  // it knows any control.
  for (const type of ["pointerdown", "keydown"]) {
    addEventListener(type, ({ target }) => isConnected() && (lastUsed = Slider.around(target)), { capture: true, signal });
  }
  onReconnecting(() => setTriggerValue("reconnected", lastUsed ? { [lastUsed.key]: lastUsed.label } : {}), signal);
  return () => own.abort();
}
