// @ts-check
// Fetch the pictures of one slider's stops. `stage/stops_route.py` answers.

import { pause } from "./dom.js";
import { unbundle } from "./pictures.js";

/** @import { Picture } from "./pictures.js" */

const RETRY_AFTER = 1000;
const MAX_FAILURES = 5;
const GIVE_UP_AFTER = 20_000;
const [NOT_FOUND, TOO_HEAVY] = [404, 422];

export class Stops {
  /** @type {Map<string, Picture>} The exact pictures that have arrived, by label. */
  pictures = new Map();
  /** @type {Map<number, string>} */
  outlines = new Map();
  /** Fetching ends when this is turned off. */
  wanted = false;
  fetching = false;
  complete = false;

  /**
   * @param {string} url
   * @param {() => void} onArrival
   */
  constructor(url, onArrival) {
    this.url = url;
    this.onArrival = onArrival;
  }

  /**
   * Fetch every stop, the nearest first.
   * @param {() => number} near Gives the slider's index, which a drag keeps changing.
   */
  async fetchAll(near) {
    this.wanted = true;
    if (this.fetching) return;
    this.fetching = true;
    let failures = 0;
    while (this.wanted && !this.complete && failures < MAX_FAILURES) {
      if (document.hidden || !navigator.onLine) {
        await pause(RETRY_AFTER);
        continue;
      }
      const response = await this.ask({ near: String(near()), have: [...this.pictures.keys()].join("|") });
      if (response.status === NOT_FOUND) break;
      this.complete = Boolean(response.last);
      failures = response.pictures ? 0 : failures + 1;
      if (response.pictures) this.onArrival();
      else await pause(RETRY_AFTER * failures);
    }
    this.fetching = false;
  }

  /**
   * A quick picture of a stop that has not arrived, or the reason for none.
   * @param {string} label
   * @returns {Promise<Picture | "heavy" | "busy">}
   */
  async preview(label) {
    const { pictures, status } = await this.ask({ preview: label });
    return pictures?.get(label) ?? (status === TOO_HEAVY ? "heavy" : "busy");
  }

  /**
   * @param {Record<string, string>} query
   * @returns {Promise<{status?: number, pictures?: Map<string, Picture>, last?: boolean}>}
   */
  async ask(query) {
    try {
      const signal = AbortSignal.timeout(GIVE_UP_AFTER);
      const response = await fetch(`${this.url}?${new URLSearchParams(query)}`, { signal });
      if (!response.ok) return { status: response.status };
      const bundle = await unbundle(new Uint8Array(await response.arrayBuffer()), this.outlines);
      for (const [label, picture] of bundle.pictures) if (picture.exact) this.pictures.set(label, picture);
      return bundle;
    } catch {
      return {}; // The connection is down.
    }
  }
}
