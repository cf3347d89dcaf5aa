// @ts-check
// Keep a student's work in the browser, and tell the session of it. `pages/lessons/student_work.py` mounts it.

import { find } from "./dom.js";
import { showBox } from "./typed_box.js";
import { readWork, writeWork } from "./work_store.js";
import { forgetWork, openWork } from "./work_versions.js";

/**
 * @typedef {import("./work_store.js").Work} Fields
 * @typedef {object} WorkData
 * @property {string} lesson The key under which the browser lists the lesson's wordings.
 * @property {import("./work_versions.js").Wording} wording
 * @property {Fields} known What the session has.
 * @property {Fields} marks The fields that this screen sets, unless they are set already.
 * @property {Fields} latest The fields that it sets in any case.
 * @property {import("./typed_box.js").Box | null} box
 */

let listening = new AbortController();

/** @param {import("./streamlit.js").Mount<WorkData>} mount */
export default function ({ parentElement, data: { lesson, wording, known, marks, latest, box }, setTriggerValue }) {
  const key = openWork(lesson, wording);
  const freshStarts = Number(known.begun ?? 0) - Number(readWork(key).begun ?? 0);
  if (freshStarts > 0) forgetWork(lesson);
  const stored = readWork(key);
  // Streamlit may call a screen from before a fresh start once more, and that must not fix its answers again.
  if (freshStarts >= 0) writeWork(key, { ...marks, ...(Object.keys(stored).length ? stored : known), ...latest });

  const place = find(parentElement, ".typed");
  place.hidden = !box;
  if (box) showBox(place, key, box);

  // Each report reruns the page, so none is made while the student types. The name never leaves the browser.
  function report() {
    const work = readWork(key);
    delete work.name;
    const differs = Object.keys({ ...work, ...known }).some((field) => work[field] !== known[field]);
    if (differs) setTriggerValue("report", { lesson, digest: wording.digest, work });
  }

  listening.abort();
  const own = (listening = new AbortController());
  place.addEventListener("focusout", report, { signal: own.signal });
  addEventListener("keydown", (event) => event.key.startsWith("Page") && report(), { capture: true, signal: own.signal });
  // A vote reruns no page, and the class may have ended before the next one is drawn.
  addEventListener("epiexp-vote", (event) => {
    const { step, choice } = /** @type {CustomEvent<{step: number, choice: number}>} */ (event).detail;
    writeWork(key, { ...readWork(key), [`tried ${step}`]: String(choice + 1) });
  }, { signal: own.signal });
  report();
  return () => own.abort();
}
