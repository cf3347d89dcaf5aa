// @ts-check
// Small helpers for the page's own elements.

/**
 * The first match of a selector, which must exist.
 * @template {Element} [T=HTMLElement]
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {T}
 */
export function find(parent, selector) {
  const found = parent.querySelector(selector);
  if (!found) throw new Error(`Nothing matches ${selector}`);
  return /** @type {T} */ (found);
}

/**
 * Set an element's text in place, since replacing its children makes the browser match every `:has()` rule again.
 * @param {Element} parent
 * @param {string} text
 */
export function setText(parent, text) {
  if (parent.textContent === text) return;
  if (text && parent.firstChild instanceof Text) parent.firstChild.data = text;
  else parent.textContent = text;
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @type {Map<string, string>} */
const remembered = new Map();

/**
 * Keep a text until the tab is closed or, where storage is blocked, until the page is left.
 * @param {string} name
 * @param {string} text
 */
export function remember(name, text) {
  remembered.set(name, text);
  try {
    sessionStorage.setItem(name, text);
  } catch {
    // Storage is blocked or full.
  }
}

/** @param {string} name */
export function recall(name) {
  try {
    return remembered.get(name) ?? sessionStorage.getItem(name);
  } catch {
    return null;
  }
}
