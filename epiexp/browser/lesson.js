// @ts-check
// What the lessons need of the browser: a clicker moves through them, a double click counts once, each step begins at
// the top of the page, and a class is kept. `pages/lessons/views.py` mounts it.

import { turnOnClicker } from "./clicker.js";
import { keepClass } from "./keeper.js";
import { isInButton, keyed } from "./streamlit.js";

const DOUBLE_TAP = { milliseconds: 350, pixels: 30 };

let mounted = new AbortController();
let shownStep = "";
/** @type {MouseEvent | null} The last click, if it was on a button. */
let lastPress = null;

/**
 * Drop the second half of a double click on a button, since another control may have taken the button's place.
 * @param {MouseEvent} click
 */
function countOnce(click) {
  // Safari counts every tap as a first click.
  const isSecondTap =
    lastPress &&
    click.detail > 0 &&
    matchMedia("(pointer: coarse)").matches &&
    click.timeStamp - lastPress.timeStamp < DOUBLE_TAP.milliseconds &&
    Math.hypot(click.x - lastPress.x, click.y - lastPress.y) < DOUBLE_TAP.pixels;
  if (lastPress && (click.detail > 1 || isSecondTap)) {
    click.stopPropagation();
    click.preventDefault();
  } else {
    lastPress = isInButton(click.target) ? click : null;
  }
}

/** The browser's Back can lead to the address by which a teacher came, which has the class's key. */
function hideKey() {
  const address = new URL(location.href);
  if (!address.searchParams.has("teacher")) return;
  address.searchParams.delete("teacher");
  history.replaceState(history.state, "", address);
}

/** @param {import("./streamlit.js").Mount<{step: string | null, class: import("./keeper.js").KeeperData}>} mount */
export default function ({ data, setTriggerValue }) {
  if (shownStep && data.step && data.step !== shownStep) keyed("navigation")?.scrollIntoView({ block: "end" });
  shownStep = data.step ?? shownStep;

  mounted.abort();
  const own = (mounted = new AbortController());
  addEventListener("click", countOnce, { capture: true, signal: own.signal });
  addEventListener("popstate", hideKey, { signal: own.signal });
  if (data.step) turnOnClicker((direction) => setTriggerValue(direction, true), own.signal);
  keepClass(data.class, setTriggerValue, own.signal);
  return () => own.abort();
}
