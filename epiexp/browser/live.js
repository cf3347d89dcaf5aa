// @ts-check
// The stage on a page of the dashboard. Streamlit calls the default export again when the theme changes.

import { find } from "./dom.js";
import { Follower } from "./follower.js";
import { dragWithHeldKeys } from "./held_keys.js";
import { bytesOf, unbundle } from "./pictures.js";
import { Stage } from "./stage.js";
import { keyed } from "./streamlit.js";

/**
 * @typedef {import("./stage.js").StageOptions &
 *   {bundle: string, sliders: import("./follower.js").PageSliders, fetch_at_once: string}} PageData
 *   What `stage/stage.py` sends with each page.
 */

/** @type {WeakMap<HTMLElement, Stage>} */
const stages = new WeakMap();

/** @param {HTMLElement} root */
function start(root) {
  const stage = new Stage(root);
  const { signal } = stage.closing;
  const follower = new Follower(stage, signal);
  dragWithHeldKeys(signal);

  const newest = () => /** @type {(Element & {page?: PageData}) | null} */ (document.querySelector(".words"))?.page;
  async function receive() {
    const page = newest();
    if (!page) return;
    const [picture] = (await unbundle(bytesOf(page.bundle))).pictures.values();
    if (page !== newest() || signal.aborted) return;
    stage.configure(page);
    follower.setPage(picture, page.sliders, page.fetch_at_once);
  }
  const receiveOrFail = () => receive().catch((error) => stage.fail(error));
  addEventListener("epiexp-page", receiveOrFail, { signal });
  // Only Share and a new lesson's step need the step and the lines. They go with the click: a report reruns the page.
  addEventListener("click", ({ target }) => {
    const takesScreen = target instanceof Node && ["share", "add-to-lesson"].some((key) => keyed(key)?.contains(target));
    if (takesScreen && stage.picture) stage.send("share", stage.onScreen());
  }, { capture: true, signal });
  receiveOrFail();
  return stage;
}

/** @param {import("./streamlit.js").Mount<null>} mount */
export default function ({ parentElement, setTriggerValue }) {
  const root = find(parentElement, ".stage");
  const stage = stages.get(root) ?? start(root);
  stages.set(root, stage);
  stage.send = setTriggerValue;
  stage.fit();
  // Streamlit also cleans up after a call that a newer one has overtaken.
  return () => setTimeout(() => root.isConnected || stage.close());
}
