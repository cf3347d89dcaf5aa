// @ts-check
// What a lesson needs of the browser: a clicker moves through it, and each step begins at the top of the page.
// `pages/lessons/views.py` mounts it.

import { turnOnClicker } from "./clicker.js";
import { keyed } from "./streamlit.js";

let clicker = new AbortController();
let shownStep = "";

/** @param {import("./streamlit.js").Mount<{step: string}>} mount */
export default function ({ data, setTriggerValue }) {
  if (shownStep && data.step !== shownStep) keyed("navigation")?.scrollIntoView({ block: "end" });
  shownStep = data.step;

  clicker.abort();
  const own = (clicker = new AbortController());
  turnOnClicker((direction) => setTriggerValue(direction, true), own.signal);
  return () => own.abort();
}
