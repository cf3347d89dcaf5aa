// @ts-check
// Tell the Share dialog which step and lines the stage shows. `frame/on_screen.py` mounts it, and `live.js` answers.

/** @type {WeakSet<object>} */
const asked = new WeakSet();

/** @param {import("./streamlit.js").Mount<null>} mount */
export default function ({ parentElement, setStateValue }) {
  if (asked.has(parentElement)) return; // Streamlit calls this again with each answer.
  asked.add(parentElement);
  dispatchEvent(new CustomEvent("epiexp-on-screen", { detail: (/** @type {object} */ shown) => setStateValue("shown", shown) }));
}
