// @ts-check
// Load a static site's pictures. Each is a script that leaves its bundle on its own element: see `site/files.py`.

import { bytesOf, unbundle } from "./pictures.js";

const AT_ONCE = 4;
/** @type {Map<string, Promise<string>>} */
const bundles = new Map();

/** @param {string} src */
function loadBundle(src) {
  const known = bundles.get(src);
  if (known) return known;
  /** @type {HTMLScriptElement & {picture?: string}} */
  const script = Object.assign(document.createElement("script"), { src });
  /** @type {Promise<string>} */
  const loading = new Promise((resolve, reject) => {
    script.onload = script.onerror = () => {
      script.remove();
      if (script.picture) return resolve(script.picture);
      bundles.delete(src); // The next request tries again.
      reject(new Error(`${src} could not be loaded`));
    };
  });
  bundles.set(src, loading);
  document.head.append(script);
  return loading;
}

/** @param {string[]} paths The picture's own file comes last, after those that hold its networks' outlines. */
export async function loadPicture(paths) {
  const outlines = new Map();
  const pictures = [];
  for (const text of await Promise.all(paths.map(loadBundle))) {
    pictures.push(...(await unbundle(bytesOf(text), outlines)).pictures.values());
  }
  return pictures[pictures.length - 1];
}

/**
 * Fetch pictures in their order, a few at a time, so that one that is asked for meanwhile need not wait.
 * @param {string[]} paths
 * @param {AbortSignal} signal
 */
export function fetchAhead(paths, signal) {
  const queue = paths.values();
  async function work() {
    for (const path of queue) if (!signal.aborted) await loadBundle(path).catch(() => {});
  }
  for (let lane = 0; lane < AT_ONCE; lane++) work();
}
