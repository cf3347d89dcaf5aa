// @ts-check
// A page of the static site. A model's page has one section, and a lesson's has one per screen, named in the URL.

import { find } from "./dom.js";
import { turnOnClicker } from "./clicker.js";
import { fetchAhead } from "./site_pictures.js";
import { Scene } from "./site_scene.js";
import { showWork } from "./site_work.js";

/** @type {import("./site_scene.js").SceneData[]} Each section has a scene, except a lesson's recap. */
const scenes = JSON.parse(find(document, "#scenes").textContent ?? "");
const sections = [...document.querySelectorAll("section")];
let section = sections[0];
/** @type {Scene | null} */
let scene = null;

function openAddress() {
  const [screen, query] = location.hash.slice(1).split("?");
  const at = Math.max(sections.findIndex((each) => each.dataset.screen === screen), 0);
  scene?.close();
  section = sections[at];
  for (const each of sections) each.hidden = each !== section;
  showWork(section);
  scene = scenes[at] ? new Scene(find(section, ".scene"), scenes[at]) : null;
  if (scene) scene.query = query ?? "";
  if (scene && scenes[at + 1]) fetchAhead(scenes[at + 1].opening.files, scene.stage.closing.signal);
}

addEventListener("hashchange", () => {
  openAddress();
  find(section, "h1").focus({ preventScroll: true });
  scrollTo(0, 0);
});
addEventListener("pageshow", () => showWork(section)); // Back can bring a page back as it was left.
addEventListener("change", ({ target }) => {
  if (!(target instanceof Element && target.closest(".controls"))) return;
  const address = [section.dataset.screen ?? "", scene?.query].filter((part, at) => part || !at).join("?");
  history.replaceState(null, "", `#${address}`);
});
if (sections.length > 1) {
  turnOnClicker((direction) => {
    /** @type {HTMLElement | null} */ (section.querySelector(direction === "back" ? ".buttons .back" : ".onwards"))?.click();
  });
}
openAddress();
