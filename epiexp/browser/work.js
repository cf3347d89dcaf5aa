// @ts-check
// Keep a student's work in the browser, and tell the session of it. `pages/lessons/student_work.py` mounts it.

import { find } from "./dom.js";
import { showBox } from "./typed_box.js";
import { readWork, writeWork } from "./work_store.js";

/**
 * @typedef {import("./work_store.js").Work} Fields
 * @typedef {object} WorkData
 * @property {string} key
 * @property {Fields} known What the session has.
 * @property {Fields} marks The fields that this screen sets, unless they are set already.
 * @property {Fields} latest The fields that it sets in any case.
 * @property {import("./typed_box.js").Box | null} box
 */

let listening = new AbortController();

/** @param {import("./streamlit.js").Mount<WorkData>} mount */
export default function ({ parentElement, data: { key, known, marks, latest, box }, setTriggerValue }) {
  const stored = readWork(key);
  const isStale = !Object.keys(stored).length || Number(stored.begun ?? 0) < Number(known.begun ?? 0);
  writeWork(key, { ...marks, ...(isStale ? known : stored), ...latest });

  const place = find(parentElement, ".typed");
  place.hidden = !box;
  if (box) showBox(place, key, box);

  // Each report reruns the page, so none is made while the student types. The name never leaves the browser.
  function report() {
    const work = readWork(key);
    delete work.name;
    const differs = Object.keys({ ...work, ...known }).some((field) => work[field] !== known[field]);
    if (differs) setTriggerValue("report", { key, work });
  }

  listening.abort();
  const own = (listening = new AbortController());
  place.addEventListener("focusout", report, { signal: own.signal });
  addEventListener("keydown", (event) => event.key.startsWith("Page") && report(), { capture: true, signal: own.signal });
  report();
  return () => own.abort();
}
