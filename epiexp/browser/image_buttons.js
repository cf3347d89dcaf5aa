// @ts-check
// Buttons that save the exported chart. Rendering images on the server would need a browser there.

import { pressCamera } from "./plotly.js";
import { keyed } from "./streamlit.js";

/** @param {import("./streamlit.js").Mount<{width: number, height: number}>} mount */
export default function ({ parentElement, data: size }) {
  const buttons = ["svg", "png"].map((format) => {
    const button = document.createElement("button");
    button.textContent = `Download ${format.toUpperCase()}`;
    // A narrow window shrinks the preview, and must not shrink the file.
    const options = { ...size, format, scale: format === "png" ? 4 : 1 };
    button.onclick = () => pressCamera(keyed("export-chart") ?? document.body, options);
    return button;
  });
  const row = Object.assign(document.createElement("div"), { className: "buttons" });
  row.append(...buttons);
  parentElement.querySelector(".buttons")?.remove();
  parentElement.append(row);
}
