// @ts-check
// Keep what a student has done in a lesson in this browser. `lessons/work.py` names the fields.

/** @typedef {Record<string, string>} Work */

/** @type {Map<string, Work>} The work that could not be stored, which lasts until the page is left. */
const unstored = new Map();

/**
 * Each call reads the storage again, since another tab may have changed it.
 * @param {string} key
 * @returns {Work}
 */
export function readWork(key) {
  try {
    return { ...(unstored.get(key) ?? JSON.parse(localStorage.getItem(key) ?? "{}")) };
  } catch {
    return {};
  }
}

/**
 * @param {string} key
 * @param {Work} work
 */
export function writeWork(key, work) {
  try {
    localStorage.setItem(key, JSON.stringify(work));
    unstored.delete(key);
  } catch {
    unstored.set(key, work); // Storage is blocked or full.
  }
}

/** @param {string} key */
export function isStored(key) {
  return !unstored.has(key);
}
