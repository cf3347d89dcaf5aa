// @ts-check
// Keep a text in this browser's storage, and in step with the session. `controls/browser_storage.py` mounts it.

/** @type {Map<string, {changedAt: number, failed: boolean, listening: AbortController}>} By the text's name. */
const mountedTexts = new Map();

/** @param {import("./streamlit.js").Mount<{name: string, text: string | null, changed_at: number}>} mount */
export default function ({ data: { name, text, changed_at: changedAt }, setTriggerValue }) {
  const before = mountedTexts.get(name);
  const isNew = changedAt > 0 && changedAt !== before?.changedAt;
  const own = { changedAt, failed: Boolean(before?.failed) && !isNew, listening: new AbortController() };
  before?.listening.abort();
  mountedTexts.set(name, own);

  function sendIfItDiffers() {
    const held = localStorage.getItem(name) ?? "";
    if (held !== text) setTriggerValue("found", { text: held });
  }

  try {
    if (isNew && text) localStorage.setItem(name, text);
    else if (isNew) localStorage.removeItem(name);
    else if (!own.failed || text === null) sendIfItDiffers();
  } catch {
    own.failed = true; // Storage is blocked or full.
    setTriggerValue("found", { text: null });
  }
  addEventListener("storage", ({ key }) => key === name && sendIfItDiffers(), { signal: own.listening.signal });
  return () => own.listening.abort();
}
