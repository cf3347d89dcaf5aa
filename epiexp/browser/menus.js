// @ts-check
// The navigation's menus. Streamlit puts a menu at the end of the page, where Tab comes last, and leaves it open behind a link.

import { keyed } from "./streamlit.js";

const MENU_LINKS = ":is(.st-key-models, .st-key-data-tools) a";

const menuLinks = () => [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(MENU_LINKS))];
const openMenuButton = () => /** @type {HTMLElement | null | undefined} */ (keyed("navigation")?.querySelector("[aria-expanded=true]"));

/** @param {KeyboardEvent} event Tab leads from an open menu's button through its links, and then closes it. */
function tabThroughMenu(event) {
  const [button, links] = [openMenuButton(), menuLinks()];
  if (event.key !== "Tab" || !button) return;
  const stops = [button, ...links];
  const at = stops.findIndex((each) => each === event.target);
  if (at < 0) return;
  const next = stops[at + (event.shiftKey ? -1 : 1)];
  if (next) {
    event.preventDefault();
    next.focus();
  } else {
    button.click();
    button.focus(); // The browser then goes on from here.
  }
}

/** @param {AbortSignal} signal */
export function tendMenus(signal) {
  addEventListener("keydown", tabThroughMenu, { capture: true, signal });
  addEventListener("click", ({ target }) => target instanceof Element && target.closest(MENU_LINKS) && openMenuButton()?.click(), { signal });
}
