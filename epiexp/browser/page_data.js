// @ts-check
// Hand a page's data to `live.js`, which may be mounted before or after this.

/** @param {import("./streamlit.js").Mount<object>} mount */
export default function ({ parentElement, data }) {
  Object.assign(parentElement.querySelector(".words") ?? {}, { page: data });
  dispatchEvent(new Event("epiexp-page"));
}
