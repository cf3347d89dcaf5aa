// The player's controls. Streamlit calls the default export again whenever the scene or the theme changes.

const playing = new WeakMap();

function unpack(text, Type) {
  return new Type(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

/** Adds a sample and its words to a legend, and returns the element that holds the words. */
function addToLegend(legend, text, drawSample) {
  const item = legend.appendChild(document.createElement("li"));
  drawSample(surface(item.appendChild(document.createElement("canvas"))).pen);
  return Object.assign(item.appendChild(document.createElement("span")), { textContent: text });
}

export default function ({ parentElement, data }) {
  const part = (selector) => parentElement.querySelector(selector);
  const [button, scrubber, picture, curves, tip] = ["button", "input", ".scene", ".curves", ".tip"].map(part);
  const scene = {
    ...data,
    states: unpack(data.states, Uint8Array),
    sizes: unpack(data.sizes, Uint8Array),
    links: unpack(data.links, Uint16Array),
    arrows: unpack(data.arrows, Uint16Array),
  };
  const earlier = playing.get(parentElement);
  const resume = earlier?.isPlaying();
  earlier?.close();
  let step = earlier?.moved() ? Math.min(scrubber.valueAsNumber, scene.steps) : scene.start;
  let moved = earlier?.moved() ?? false;
  let timer = null;
  let places = [];
  let readings = [];

  function drawLegends() {
    const [legend, values] = parentElement.querySelectorAll(".legend");
    legend.replaceChildren();
    values.replaceChildren();
    for (const style of scene.styles) addToLegend(legend, style.label, (pen) => mark(pen, style, [14, 7], 5));
    if (scene.arrow_label) {
      addToLegend(legend, scene.arrow_label, (pen) => stroke(pen, {}, () => arrow(pen, [2, 7], [20, 7], 0)));
    }
    readings = scene.curves.map((curve) => addToLegend(values, "", (pen) => drawLine(pen, curve, [[0, 7], [22, 7]])));
  }

  function show(next) {
    step = Math.max(0, Math.min(scene.steps, Math.round(next)));
    scrubber.value = step;
    part("output").textContent = `${scene.unit} ${step}`;
    scene.curves.forEach(({ label, values }, index) => {
      readings[index].textContent = `${label}: ${FORMATS[scene.curve_format](values[step])}`;
    });
    places = drawScene(picture, scene, step);
    drawCurves(curves, scene, step);
    tip.hidden = true;
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function play() {
    // The opening picture is a preview of the busiest moment, so the first play starts from the beginning.
    if (!moved || step === scene.steps) show(0);
    moved = true;
    button.textContent = "Pause";
    const milliseconds = Math.max(60, Math.min(300, 16000 / scene.steps));
    timer = setInterval(() => (step < scene.steps ? show(step + 1) : pause()), milliseconds);
  }

  function seek(next) {
    pause();
    moved = true;
    show(next);
  }

  function redraw() {
    if (!picture.clientWidth) return; // it has just left the page
    picture.style.height = `${sceneHeight(scene, picture.clientWidth)}px`;
    drawLegends();
    show(step);
  }

  scrubber.max = scene.steps;
  scrubber.ariaLabel = scene.unit;
  picture.ariaLabel = scene.caption;
  curves.ariaLabel = `${scene.curves.map(({ label }) => label).join(", ")} over time, with a marker at the step shown`;
  button.onclick = () => (timer ? pause() : play());
  scrubber.oninput = () => seek(scrubber.valueAsNumber);
  curves.onpointerdown = curves.onpointermove = ({ buttons, offsetX }) => {
    if (buttons) seek((scene.steps * (offsetX - GUTTER.left)) / (curves.clientWidth - GUTTER.left - GUTTER.right));
  };
  picture.onpointerleave = ({ pointerType }) => (tip.hidden ||= pointerType === "mouse");
  picture.onpointerdown = picture.onpointermove = ({ offsetX, offsetY }) => {
    const distances = places.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
    const node = distances.indexOf(Math.min(12, ...distances));
    tip.hidden = node < 0;
    if (tip.hidden) return;
    tip.textContent = `${scene.names[node]}: ${styleOf(scene, step, node).label}`;
    const onLeft = offsetX < picture.clientWidth / 2;
    tip.style.inset = onLeft
      ? `${offsetY - 28}px auto auto ${offsetX + 8}px`
      : `${offsetY - 28}px ${picture.clientWidth - offsetX + 8}px auto auto`;
  };

  const resizing = new ResizeObserver(() => requestAnimationFrame(redraw));
  function close() {
    pause();
    resizing.disconnect();
  }
  playing.set(parentElement, { close, isPlaying: () => timer !== null, moved: () => moved });
  resizing.observe(part(".transport"));
  redraw();
  if (resume) play();
  return close;
}
