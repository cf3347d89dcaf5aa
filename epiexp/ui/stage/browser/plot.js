// What the curves and the network share: the page's look, and drawing one picture at a time.

const TYPES = { f4: Float32Array, u1: Uint8Array, u2: Uint16Array, u4: Uint32Array };

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Reads what `packing.py` writes. */
function parse(json) {
  return JSON.parse(json, (_, value) => (value?.bdata === undefined ? value : new TYPES[value.dtype](bytesOf(value.bdata).buffer)));
}

/** Streamlit's own copy, which a hidden chart on the page makes it load. */
async function plotlyLoaded() {
  while (!window.Plotly) await new Promise((resolve) => setTimeout(resolve, 20));
}

const SETTLE = 400; // after so long with no new picture, Plotly catches up with what was moved by hand
const calm = matchMedia("(prefers-reduced-motion: reduce)");
const finger = matchMedia("(pointer: coarse)");

class Panel {
  constructor(figure) {
    this.figure = figure;
    this.plot = figure.querySelector(".plot");
  }

  /** Draws whatever has changed, once the drawing before it is done. Pictures in between are skipped. */
  refresh() {
    this.stale = true;
    return (this.drawing ??= this.drain().finally(() => (this.drawing = null)));
  }

  async drain() {
    await plotlyLoaded();
    while (this.stale && this.plot.isConnected) {
      this.stale = false;
      if (this.look?.width && this.look.height) await this.draw(this.look);
    }
  }

  /** Draws again if the panel's size or colours have changed. Measuring lays the page out, so no drawing does it. */
  measure() {
    const { clientWidth: width, clientHeight: height } = this.plot;
    const style = getComputedStyle(this.figure);
    const [color, paper] = ["text", "background"].map((name) => style.getPropertyValue(`--st-${name}-color`));
    const look = { width, height, paper, font: { color, family: style.fontFamily, size: parseFloat(style.fontSize) } };
    if (JSON.stringify(look) !== JSON.stringify(this.look)) this.refresh();
    this.look = look;
  }

  /** Draws a whole chart at the panel's size, in the page's colours. */
  react(data, layout, { width, height, font, paper }, config) {
    const hoverlabel = { ...layout.hoverlabel, bgcolor: paper, font };
    const clear = { paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)" };
    return Plotly.react(this.plot, data, { ...layout, ...clear, width, height, font, hoverlabel }, config);
  }

  settleSoon() {
    const awaitsPicture = () => this.figure.closest('[data-picture="stale"]');
    this.settling = setTimeout(() => (awaitsPicture() ? this.settleSoon() : this.refresh((this.frame = null))), SETTLE);
  }

  close() {
    clearTimeout(this.settling);
    window.Plotly?.purge(this.plot);
  }
}
