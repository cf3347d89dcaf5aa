// @ts-check
// A student's predictions and answers in a lesson of the static site. `lessons/work.py` names the fields.

import { find } from "./dom.js";
import { readNumber } from "./read_number.js";
import { showBox } from "./typed_box.js";
import { readWork, writeWork } from "./work_store.js";
import { forgetWork, openWork } from "./work_versions.js";

const LESSON_KEY = `epiexp site work ${location.pathname.replace(/index\.html$/, "")}`;
const BADGES = { right: ["green", "✓ "], wrong: ["orange", "✗ "], none: ["gray", ""] };

/**
 * @param {Element} parent
 * @param {string} selector
 */
function allOf(parent, selector) {
  return /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);
}

/**
 * Judge a typed number, or the number of a choice, as `LessonScreen.is_right` does.
 * @param {HTMLElement} step
 * @param {string} given
 */
function verdictOn({ dataset }, given) {
  const miss = Math.abs(readNumber(given) - Number(dataset.right || NaN));
  if (Number.isNaN(miss)) return "none";
  return Number(miss.toFixed(9)) <= Number(dataset.tolerance) ? "right" : "wrong";
}

/**
 * @param {HTMLElement} step A step's screen, or its card in the recap.
 * @param {string} screen
 */
function showStep(step, screen) {
  const [prediction, answer, tried, shown, late] = ["prediction", "answer", "tried", "shown", "late"].map((kind) => `${kind} ${step.dataset.step}`);
  const key = openWork(LESSON_KEY, JSON.parse(find(document, "[data-wording]").dataset.wording ?? ""));
  const work = readWork(key);
  if (screen !== "predict") work[tried] = "yes";
  if (screen === "answer" || screen === "recap") work[shown] = "yes";
  writeWork(key, work);
  const given = { prediction: work[prediction] ?? "", answer: work[answer] ?? work[prediction] ?? "" };

  for (const each of allOf(step, ".typed")) showBox(each, key, JSON.parse(each.dataset.box ?? ""));
  for (const each of allOf(step, ".fixed")) each.hidden = !work[tried];
  for (const each of allOf(step, "[data-verdict]")) each.hidden = each.dataset.verdict !== verdictOn(step, given.answer);
  for (const each of step.querySelectorAll("fieldset")) {
    each.disabled = Boolean(work[tried]);
    for (const radio of each.querySelectorAll("input")) radio.checked = radio.value === given.prediction;
    each.onchange = () => {
      const now = readWork(key); // Another tab may have gone on.
      if (!now[tried]) writeWork(key, { ...now, [prediction]: /** @type {HTMLInputElement} */ (find(each, ":checked")).value });
      showStep(step, screen);
    };
  }
  for (const line of allOf(step, "[data-choice], [data-typed]")) {
    const isAnswer = line.dataset.typed === "answer";
    const text = isAnswer ? given.answer : given.prediction;
    const [badge, [colour, mark]] = [find(line, ".badge"), BADGES[verdictOn(step, text)]];
    line.hidden = line.dataset.typed ? !text.trim() || (isAnswer && text === given.prediction) : line.dataset.choice !== text;
    Object.assign(badge, { className: `badge ${colour}`, textContent: mark + badge.dataset.label + (isAnswer && work[late] ? " late" : "") });
    if (line.dataset.typed) find(line, ".badge + span").textContent = text;
  }
}

function startAfresh() {
  if (!confirm("Delete the predictions and answers that this browser keeps for this lesson?")) return;
  const first = find(document, "section");
  forgetWork(LESSON_KEY);
  if (first.hidden) location.hash = first.dataset.screen ?? "";
  else showWork(first);
}

/**
 * Fix what a screen gives away, and show the student's own words and verdicts on it.
 * @param {HTMLElement} section
 */
export function showWork(section) {
  const screen = section.dataset.screen?.replace(/^\d+-/, "") ?? "";
  for (const step of section.dataset.step ? [section] : allOf(section, "[data-step]")) showStep(step, screen);
  for (const each of allOf(section, ".afresh")) each.onclick = startAfresh;
}
