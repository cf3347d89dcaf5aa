// @ts-check
// Paint a person in the shape and colour of their state, as Plotly would.

/** @typedef {{label: string, color: string, shape: string}} StateStyle */

/**
 * @param {number} corners
 * @param {number[]} radii The corners' distances from the centre, which repeat in turn.
 * @param {number} turn
 * @returns {(radius: number) => string}
 */
function polygon(corners, radii, turn = 0) {
  return (radius) => {
    const points = Array.from({ length: corners }, (_, at) => {
      const [distance, angle] = [radius * radii[at % radii.length], 2 * Math.PI * (at / corners + turn)];
      return `${(distance * Math.sin(angle)).toFixed(2)},${(-distance * Math.cos(angle)).toFixed(2)}`;
    });
    return `M${points.join("L")}Z`;
  };
}

/** @param {number} r */
function circle(r) {
  return `M${r},0A${r},${r} 0 1,1 0,${-r}A${r},${r} 0 0,1 ${r},0Z`;
}

/** @type {Record<string, (radius: number) => string>} Each symbol's SVG path, by Plotly's name for it. */
const SYMBOLS = {
  circle,
  "circle-open": circle,
  square: polygon(4, [1.3], 1 / 8),
  diamond: polygon(4, [1.3]),
  star: polygon(10, [1.4, 0.55]),
  x: polygon(12, [0.55, 1.25, 1.25]),
  "triangle-up": polygon(3, [1.25]),
  "triangle-down": polygon(3, [1.25], 1 / 2),
  line: (r) => `M${-1.4 * r},-1h${2.8 * r}v2h${-2.8 * r}Z`,
};

/**
 * @param {SVGPathElement} path
 * @param {StateStyle} style
 * @param {number} radius
 */
export function paint(path, { shape, color }, radius) {
  const open = shape === "circle-open";
  path.setAttribute("d", SYMBOLS[shape](radius));
  const fill = open ? "var(--st-background-color)" : color;
  Object.assign(path.style, { fill, stroke: open ? color : "none", fillOpacity: 1, strokeOpacity: 1 });
}
