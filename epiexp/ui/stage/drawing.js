// Draws one step of a scene (see epiexp/charts/scene.py) on canvases.

const GUTTER = { left: 48, right: 12 };
const DASHES = { solid: [], dash: [7, 4], dashdot: [8, 3, 2, 3], dot: [2, 3], longdash: [12, 4] };
const FORMATS = {
  percent: (value) => `${(100 * value).toFixed(value > 0 && value < 0.095 ? 1 : 0)}%`,
  dollars: (value) => `$${value.toFixed(2)}`,
};

/** A cleared context that draws in CSS pixels, sharply, in the page's text colour. */
function surface(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  const { color, fontFamily } = getComputedStyle(canvas);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `13px ${fontFamily}`;
  pen.textBaseline = "middle";
  pen.strokeStyle = pen.fillStyle = color;
  return { pen, width, height };
}

/** Runs `draw` on a fresh path with some settings of the pen, strokes it, and puts the pen back. */
function stroke(pen, settings, draw) {
  pen.save();
  Object.assign(pen, settings);
  pen.beginPath();
  draw();
  pen.stroke();
  pen.restore();
}

function segment(pen, from, to) {
  pen.moveTo(...from);
  pen.lineTo(...to);
}

function arrow(pen, from, to, gap) {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const back = ([x, y], length, turn) => [x - length * Math.cos(angle + turn), y - length * Math.sin(angle + turn)];
  const tip = back(to, gap, 0);
  for (const start of [from, back(tip, 6, 0.45), back(tip, 6, -0.45)]) segment(pen, start, tip);
}

function polygon(pen, x, y, radii, corners) {
  for (let corner = 0; corner < corners; corner++) {
    const [radius, angle] = [radii[corner % radii.length], (2 * Math.PI * corner) / corners];
    pen.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  pen.closePath();
}

function mark(pen, { shape, color }, [x, y], r) {
  stroke(pen, { strokeStyle: color, fillStyle: color, lineWidth: Math.min(1.5, r / 3.5) }, () => {
    if (shape === "square") pen.rect(x - 0.7 * r, y - 0.7 * r, 1.4 * r, 1.4 * r);
    else if (shape === "cross") for (const side of [r, -r]) segment(pen, [x - r, y - side], [x + r, y + side]);
    else if (shape === "diamond") polygon(pen, x, y, [1.25 * r], 4);
    else if (shape === "up" || shape === "down") polygon(pen, x, y, [shape === "up" ? 1.3 * r : -1.3 * r], 3);
    else if (shape === "star") polygon(pen, x, y, [1.6 * r, 0.75 * r], 10);
    else pen.arc(x, y, shape === "ring" ? 0.75 * r : r, 0, 2 * Math.PI);
    if (shape !== "ring") pen.fill();
  });
}

function sceneHeight(scene, width) {
  return scene.aspect ? Math.min(320, width / scene.aspect[0]) : 290;
}

/** Returns where each node was drawn. */
function drawScene(canvas, scene, step) {
  const { pen, width, height } = surface(canvas);
  const tall = height - 20;
  const wide = scene.aspect ? Math.min(tall * scene.aspect[1], width - 20) : width - GUTTER.left - GUTTER.right;
  const left = scene.aspect ? (width - wide) / 2 : GUTTER.left;
  const at = ([x, y]) => [left + x * wide, 10 + y * tall];
  const places = scene.points.map(at);
  const size = (node) => scene.sizes[(step * places.length + node) % scene.sizes.length] / scene.size_unit;
  const radius = scene.radius * Math.min(wide, tall);
  const pairs = (ends, first, last, draw) => {
    for (let pair = first; pair < last; pair++) draw(places[ends[2 * pair]], places[ends[2 * pair + 1]]);
  };
  const plain = (from, to) => segment(pen, from, to);
  const [now, next] = scene.first_arrow.slice(step, step + 2);

  pen.textAlign = "center";
  for (const label of scene.labels) pen.fillText(label[2], ...at(label));
  stroke(pen, { globalAlpha: 0.25 }, () => {
    for (const [x0, y0, x1, y1] of scene.boxes) pen.roundRect(...at([x0, y0]), (x1 - x0) * wide, (y1 - y0) * tall, 3);
  });
  stroke(pen, { globalAlpha: scene.link_opacity }, () => pairs(scene.links, 0, scene.links.length / 2, plain));
  if (scene.arrows_stay) stroke(pen, { globalAlpha: 0.36 }, () => pairs(scene.arrows, 0, now, plain));
  if (!scene.aspect) drawMarker(pen, left + (wide * step) / scene.steps, height);
  places.forEach((place, node) => mark(pen, styleOf(scene, step, node), place, radius * size(node)));
  stroke(pen, { globalAlpha: scene.arrow_opacity, lineWidth: 0.8 + 0.7 * scene.arrow_opacity }, () =>
    pairs(scene.arrows, now, next, (from, to) => arrow(pen, from, to, radius + 1)),
  );
  return places;
}

function styleOf(scene, step, node) {
  return scene.styles[scene.states[step * scene.points.length + node]];
}

function drawMarker(pen, x, bottom) {
  stroke(pen, { globalAlpha: 0.7, lineWidth: 1.5 }, () => segment(pen, [x, 0], [x, bottom]));
}

function drawLine(pen, { color, dash }, points) {
  stroke(pen, { strokeStyle: color, lineWidth: 2 }, () => {
    pen.setLineDash(DASHES[dash]);
    for (const point of points) pen.lineTo(...point);
  });
}

function drawCurves(canvas, scene, step) {
  const { pen, width, height } = surface(canvas);
  const floor = height - 20;
  const top = Math.max(...scene.curves.map(({ values }) => Math.max(...values))) || 1;
  const x = (at) => GUTTER.left + ((width - GUTTER.left - GUTTER.right) * at) / scene.steps;
  const y = (value) => floor - ((floor - 8) * value) / top;

  pen.textAlign = "right";
  for (const value of [0, top]) {
    stroke(pen, { globalAlpha: 0.2 }, () => segment(pen, [x(0), y(value)], [x(scene.steps), y(value)]));
    pen.fillText(FORMATS[scene.curve_format](value), x(0) - 6, y(value));
  }
  pen.fillText(scene.steps, x(scene.steps), height - 8);
  pen.textAlign = "left";
  pen.fillText(`${scene.unit} 0`, x(0), height - 8);
  for (const curve of scene.curves) drawLine(pen, curve, curve.values.map((value, at) => [x(at), y(value)]));
  drawMarker(pen, x(step), floor);
  for (const { color, values } of scene.curves) mark(pen, { color }, [x(step), y(values[step])], 3);
}
