// @ts-check
// Finish the file that a student hands in, and save it. `pages/lessons/hand_in.py` mounts it after a click.

import { find } from "./dom.js";
import { plotly } from "./plotly.js";

/**
 * @typedef {{html: string, charts: string[], lesson: string, asked_at: number}} HandIn
 * @typedef {{toImage: (chart: object, options: object) => Promise<string>}} ImageMaker
 */

let lastAskedAt = 0;

/**
 * @param {HandIn} contents
 * @param {string} name
 */
async function finishedFile({ html, charts }, name) {
  const file = new DOMParser().parseFromString(html, "text/html");
  find(file, "#name").textContent = name;
  find(file, "#date").textContent = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const library = /** @type {ImageMaker} */ (/** @type {unknown} */ (await plotly()));
  for (const [at, image] of file.querySelectorAll("img").entries()) {
    const chart = JSON.parse(charts[at]);
    image.src = await library.toImage(chart, { format: "svg", width: chart.layout.width, height: chart.layout.height });
  }
  return new Blob([`<!doctype html>\n${file.documentElement.outerHTML}`], { type: "text/html" });
}

/**
 * @param {HandIn} contents
 * @param {HTMLElement} status
 */
async function save(contents, status) {
  const name = /** @type {HTMLInputElement | null} */ (document.querySelector(".typed input"))?.value.trim() ?? "";
  status.textContent = "Drawing the pictures…";
  const href = URL.createObjectURL(await finishedFile(contents, name));
  const download = `${`${contents.lesson} ${name}`.match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-").slice(0, 60)}.html`;
  // Some browsers start no download by themselves so long after the click.
  const link = Object.assign(document.createElement("a"), { href, download, textContent: download });
  link.style.color = "var(--st-primary-color)";
  status.replaceChildren(name ? "Your file: " : "Your file, with no name in it: ", link);
  link.click();
}

/** @param {import("./streamlit.js").Mount<HandIn>} mount */
export default function ({ parentElement, data }) {
  if (data.asked_at === lastAskedAt) return; // Streamlit calls this again when the theme changes.
  lastAskedAt = data.asked_at;
  const status = find(parentElement, "[role=status]");
  save(data, status).catch(() => (status.textContent = "This browser could not draw the pictures. Try another."));
}
