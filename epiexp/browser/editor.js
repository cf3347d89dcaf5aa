// @ts-check
// Send what a teacher types whenever they pause, so that a reload or a restart of the server loses none of it.
// Streamlit would wait until the field is left. Also type a placeholder at the cursor. `pages/editor/page.py` mounts it.

import { keyed } from "./streamlit.js";

const PAUSE = 900;
let typing = new AbortController();
let [timer, insertedAt] = [0, 0];
/** @type {WeakSet<EventTarget>} The fields in which the teacher has put the cursor. */
const visited = new WeakSet();

/** @param {Event} event */
function sendAfterPause(event) {
  const { target, isComposing } = /** @type {InputEvent} */ (event);
  clearTimeout(timer);
  if (isComposing || !(target instanceof Element) || !target.matches(":is(.stTextArea, .stTextInput) :is(textarea, input)")) return;
  const apply = new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true, metaKey: true, bubbles: true });
  timer = setTimeout(() => target.dispatchEvent(apply), PAUSE);
}

/**
 * @param {HTMLTextAreaElement} field
 * @param {string} text
 */
function insert(field, text) {
  if (!visited.has(field)) field.selectionStart = field.selectionEnd = field.value.length;
  field.focus();
  const followsWord = /[\p{L}\p{N}.,:;]$/u.test(field.value.slice(0, field.selectionStart));
  document.execCommand("insertText", false, followsWord ? ` ${text}` : text); // React sees only what is typed.
}

/** @param {import("./streamlit.js").Mount<{field: string, text: string, at: number} | null>} mount */
export default function ({ data }) {
  typing.abort();
  const own = (typing = new AbortController());
  addEventListener("input", sendAfterPause, { capture: true, signal: own.signal });
  addEventListener("focusin", ({ target }) => target && visited.add(target), { signal: own.signal });
  const field = data && data.at !== insertedAt && keyed(data.field)?.querySelector("textarea");
  if (field) {
    insertedAt = data.at;
    setTimeout(() => insert(field, data.text));
  }
  return () => own.abort();
}
