// @ts-check
// Treat a held arrow key as a drag. Otherwise Streamlit would rerun the page at each repeat, and finish no run.

import { Slider } from "./streamlit.js";

const ARROW_STEPS = new Map([["ArrowRight", 1], ["ArrowUp", 1], ["ArrowLeft", -1], ["ArrowDown", -1]]);

/** @param {AbortSignal} signal */
export function dragWithHeldKeys(signal) {
  /** @type {{slider: Slider, key: string, step: number} | null} */
  let held = null;

  /** @param {KeyboardEvent} event */
  function repeat(event) {
    const [slider, step] = [Slider.around(event.target), ARROW_STEPS.get(event.key)];
    if (!event.repeat || !slider || !step) return;
    event.stopPropagation();
    event.preventDefault();
    held = { slider, key: event.key, step };
    slider.nudge(step);
  }

  /** End the drag by stepping back and pressing the key once more, so that Streamlit takes the value. */
  function end() {
    if (!held) return;
    const { slider, key, step } = held;
    held = null;
    slider.nudge(-step);
    slider.input.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  }

  addEventListener("keydown", repeat, { capture: true, signal });
  for (const type of ["keyup", "focusout"]) addEventListener(type, end, { capture: true, signal });
}
