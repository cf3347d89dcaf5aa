// @ts-check
// Carry a student's work over to an edited lesson. Each wording of a lesson has work of its own, so none is overwritten.

import { readWork, writeWork } from "./work_store.js";

/**
 * As `lessons/work.py` describes it.
 * @typedef {{number: number, ask: string, text: string, choices: string[]}} Question
 * @typedef {{digest: string, questions: Question[]}} Wording
 */

/** An edited text is taken for the same one if this share of all the words is in both, as for a class's votes. */
const ALIKE = 0.5;

/**
 * Return the key of the work on a wording. If it was not the last one opened, the others' work is carried over to it.
 * @param {string} lesson The key under which the lesson's wordings are listed, the last opened last.
 * @param {Wording} wording
 */
export function openWork(lesson, { digest, questions }) {
  const [key, known] = [`${lesson} #${digest}`, readWork(lesson)];
  if (Object.keys(known).at(-1) === key) return key;
  delete known[key];
  const carried = Object.entries(known).map(([other, asked]) => carry(readWork(other), JSON.parse(asked), questions));
  writeWork(key, Object.assign(readWork(key), ...carried));
  writeWork(lesson, { ...known, [key]: JSON.stringify(questions) });
  return key;
}

/**
 * Delete the work on all wordings of a lesson.
 * @param {string} lesson
 */
export function forgetWork(lesson) {
  for (const key of Object.keys(readWork(lesson))) writeWork(key, {});
}

/**
 * @param {import("./work_store.js").Work} work
 * @param {Question[]} before
 * @param {Question[]} after
 */
function carry(work, before, after) {
  /** @type {import("./work_store.js").Work} */
  const carried = work.name ? { name: work.name } : {};
  const words = (/** @type {Question} */ { text, choices }) => [text, ...choices].join(" ");
  for (const [from, to] of pairTexts(before.map(words), after.map(words))) {
    const [old, now] = [before[from], after[to]];
    const choices = pairTexts(old.choices, now.choices);
    for (const [field, value] of Object.entries(work)) {
      const [kind, number] = field.split(" ");
      if (number !== String(old.number) || old.ask !== now.ask) continue;
      const isChoice = old.ask === "choice" && Number(value) > 0;
      carried[`${kind} ${now.number}`] = isChoice ? String((choices.get(Number(value) - 1) ?? -1) + 1) : value;
    }
  }
  return carried;
}

/**
 * Map the places of texts to those of their edited versions, the most alike first.
 * @param {string[]} before
 * @param {string[]} after
 */
function pairTexts(before, after) {
  const pairs = before.flatMap((one, from) => after.map((other, to) => ({ from, to, alike: likeness(one, other) })));
  /** @type {Map<number, number>} */
  const moves = new Map();
  for (const { from, to, alike } of pairs.sort((one, other) => other.alike - one.alike)) {
    if (alike >= ALIKE && !moves.has(from) && ![...moves.values()].includes(to)) moves.set(from, to);
  }
  return moves;
}

/**
 * The share of two texts' words that both have. The very same text beats one that has the same words.
 * @param {string} one
 * @param {string} other
 */
function likeness(one, other) {
  const [first, second] = [one, other].map((text) => new Set(text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [text]));
  return one === other ? 2 : [...first].filter((word) => second.has(word)).length / new Set([...first, ...second]).size;
}
