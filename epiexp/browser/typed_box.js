// @ts-check
// A box for a student's number, sentences or name. It stores each keystroke, so nothing is lost when the page goes.

import { readNumber } from "./read_number.js";
import { isStored, readWork, writeWork } from "./work_store.js";

/**
 * As `lessons/work.py` describes it.
 * @typedef {{field: string, label: string, most: number, lines: number, is_number?: boolean, starts_from?: string,
 *   fixed_by?: string, late_mark?: string}} Box
 */

/**
 * @param {import("./work_store.js").Work} work
 * @param {Box} box
 */
function textOf(work, box) {
  return String(work[box.field] ?? work[box.starts_from ?? ""] ?? "");
}

/**
 * Draw a box in `place`, or bring the one that is there up to date without taking its focus.
 * @param {HTMLElement} place
 * @param {string} key Where the work is stored.
 * @param {Box} box
 */
export function showBox(place, key, box) {
  const drawn = JSON.stringify([key, box]);
  if (place.dataset.drawn !== drawn) {
    place.dataset.drawn = drawn;
    const label = document.createElement("label");
    const made = box.lines > 1 ? Object.assign(document.createElement("textarea"), { rows: box.lines }) : document.createElement("input");
    label.append(box.label, Object.assign(made, { maxLength: box.most, autocomplete: "off" }));
    place.replaceChildren(label, Object.assign(document.createElement("p"), { role: "status" }));
  }
  const [input, note] = /** @type {[HTMLInputElement, HTMLElement]} */ ([...place.querySelectorAll("input, textarea, p")]);
  const isPast = () => (box.fixed_by ?? "") in readWork(key);
  const mayBeLate = () => Boolean(box.late_mark && (box.late_mark in readWork(key) || !textOf(readWork(key), box).trim()));
  const isFixed = () => isPast() && !mayBeLate();

  function refresh() {
    const text = textOf(readWork(key), box);
    if (input.value !== text) input.value = text;
    input.readOnly = isFixed();
    const isUnreadable = Boolean(box.is_number && text.trim() && Number.isNaN(readNumber(text)));
    input.ariaInvalid = String(isUnreadable);
    if (input.readOnly) note.textContent = isUnreadable ? "This is not one number, so it is not judged." : "";
    else if (isUnreadable) note.textContent = "Type one number, such as 12 or 0.5.";
    else if (text.length >= box.most) note.textContent = `There is room for ${box.most.toLocaleString("en")} characters.`;
    else if (isPast()) note.textContent = "You have seen the answer, so yours counts as late.";
    else note.textContent = isStored(key) ? "" : "This browser will lose it on a reload.";
  }

  input.oninput = () => {
    const late = isPast() && box.late_mark ? { [box.late_mark]: "yes" } : {};
    if (!isFixed()) writeWork(key, { ...readWork(key), ...late, [box.field]: input.value });
    refresh();
  };
  input.onfocus = refresh; // Another tab may have written more.
  refresh();
}
