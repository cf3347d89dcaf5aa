// @ts-check
// What a browser keeps of its classes. Where storage is blocked or full, it lasts until the page is left.

/**
 * @typedef {{lesson: string, step: number, choice: number, round: number, instance: string | null}} Vote
 *   `instance` is that of the class when it answered the vote, or null before that.
 * @typedef {{code: string, used: number, is_inside?: boolean, voter?: string, vote?: Vote, key?: string, copy?: string}} Kept
 */

const STORED_AS = "epiexp class ";
/** @type {Map<string, Kept>} What could not be stored. Each component has a module of its own, and they share this. */
const unstored = (/** @type {{epiexpClasses?: Map<string, Kept>}} */ (globalThis).epiexpClasses ??= new Map());

/**
 * @param {string} code
 * @returns {Kept}
 */
export function keptOf(code) {
  try {
    return { used: 0, ...(unstored.get(code) ?? JSON.parse(localStorage.getItem(STORED_AS + code) ?? "{}")), code };
  } catch {
    return { code, used: 0 };
  }
}

/**
 * Change what is kept of a class, and say whether that will outlast a reload.
 * @param {string} code
 * @param {Partial<Kept>} changes
 */
export function keep(code, changes) {
  const kept = { ...keptOf(code), ...changes, used: Date.now() };
  try {
    localStorage.setItem(STORED_AS + code, JSON.stringify(kept));
    unstored.delete(code);
    return true;
  } catch {
    unstored.set(code, kept);
    return false;
  }
}

/**
 * The classes in storage, the last used first. Those that have not been used for some hours are deleted.
 * @param {number} hours
 */
export function storedClasses(hours) {
  try {
    const names = Object.keys(localStorage).filter((name) => name.startsWith(STORED_AS));
    const all = names.map((name) => keptOf(name.slice(STORED_AS.length)));
    const recent = all.filter(({ used }) => Date.now() - used < 3_600_000 * hours);
    for (const each of all) if (!recent.includes(each)) localStorage.removeItem(STORED_AS + each.code);
    return recent.sort((one, other) => other.used - one.used);
  } catch {
    return [];
  }
}

/**
 * Forget a class but for the voter's name, so that someone who leaves and returns still has one vote.
 * @param {string} code
 */
export function forgetClass(code) {
  if (keptOf(code).used) keep(code, { is_inside: false, vote: undefined, key: undefined, copy: undefined });
}
