// Saves the exported chart through Plotly's own camera button, which has a setting for only one format.
// Drawing images on the server would need a browser there.

export default function ({ parentElement, data }) {
  parentElement.size = data; // a narrow window shrinks the preview, and must not shrink the file
  if (parentElement.querySelector("button")) return;
  const row = parentElement.appendChild(document.createElement("div"));
  for (const format of ["svg", "png"]) {
    const button = row.appendChild(document.createElement("button"));
    button.textContent = `Download ${format.toUpperCase()}`;
    button.onclick = () => {
      const chart = document.querySelector(".st-key-export-chart .js-plotly-plot");
      Object.assign(chart._context.toImageButtonOptions, { ...parentElement.size, format, scale: format === "png" ? 4 : 1 });
      chart.querySelector(".modebar-btn").click();
    };
  }
}
