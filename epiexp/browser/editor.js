// @ts-check
// Send what a teacher types whenever they pause, so that a reload or a restart of the server loses none of it.
// Streamlit would wait until the field is left. `pages/editor/page.py` mounts it.

const PAUSE = 900;
let typing = new AbortController();

export default function () {
  let timer = 0;
  /** @param {Event} event */
  function sendAfterPause(event) {
    const { target, isComposing } = /** @type {InputEvent} */ (event);
    clearTimeout(timer);
    if (isComposing || !(target instanceof Element) || !target.matches(":is(.stTextArea, .stTextInput) :is(textarea, input)")) return;
    const apply = new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true, metaKey: true, bubbles: true });
    timer = setTimeout(() => target.dispatchEvent(apply), PAUSE);
  }
  typing.abort();
  const own = (typing = new AbortController());
  addEventListener("input", sendAfterPause, { capture: true, signal: own.signal });
  return () => own.abort();
}
