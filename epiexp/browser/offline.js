// @ts-check
// The page that works with no server: one slider picks among pictures that Python has made.

import { find } from "./dom.js";
import { TOO_OLD, bytesOf, unbundle } from "./pictures.js";
import { Stage } from "./stage.js";

if (TOO_OLD) find(document, ".notice").textContent = TOO_OLD;
const stops = [...(await unbundle(bytesOf(find(document, "#data").textContent ?? ""))).pictures];
const slider = /** @type {HTMLInputElement} */ (find(document, "#control input"));
const output = find(document, "#control output");
const stage = new Stage(find(document, ".stage"));

function showStop() {
  const [label, picture] = stops[slider.valueAsNumber];
  output.textContent = slider.ariaValueText = label;
  find(document, "#caption").textContent = picture.caption;
  stage.show({ ...picture, runs: 1 }); // There is no other run to choose.
}

stage.configure(JSON.parse(find(document, "#control").dataset.options ?? ""));
slider.max = String(stops.length - 1);
slider.valueAsNumber = stops.findIndex(([label]) => label === output.textContent);
slider.oninput = () => {
  stage.hold(true);
  showStop();
};
slider.onchange = slider.onpointerup = slider.onpointercancel = () => stage.hold(false);
showStop();
