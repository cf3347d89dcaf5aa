// @ts-check
// Read the pictures that `pictures/making.py` makes and `pictures/packing.py` packs.

/**
 * @typedef {object} Network
 * @property {number} outline_id
 * @property {string} outline The layout, as JSON for `parseArrays`.
 * @property {string} run The run on that layout, also as JSON for `parseArrays`.
 * @typedef {object} Picture
 * @property {{sentence: string, readings: object[]}} words
 * @property {string} caption
 * @property {{title: string, curves: string | null, network: Network | null}[]} pairs One, or several side by side.
 * @property {"both" | "curves" | "network"} shown
 * @property {{steps: number, unit: string, step_length: number, start: number, pace: number}} time
 * @property {boolean} exact This is false for a preview, which has fewer runs.
 * @property {number} runs
 * @property {boolean} typical_run Whether the model has a typical run.
 * @property {number} shown_run Counted from 1, and 0 for the typical run.
 */

const ARRAY_TYPES = { f4: Float32Array, u1: Uint8Array, u2: Uint16Array, u4: Uint32Array };

/** What a browser that cannot unpack pictures is told, or nothing if it can. */
export const TOO_OLD =
  "DecompressionStream" in window ? "" : "This browser is too old for the pictures. They need iOS 16.4, or a browser from 2024 or later.";

/** @param {string} base64 */
export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/**
 * Parse JSON in which arrays of numbers are packed.
 * @param {string} json
 * @returns {unknown}
 */
export function parseArrays(json) {
  return JSON.parse(json, (_, value) => {
    if (value?.bdata === undefined) return value;
    return new ARRAY_TYPES[/** @type {keyof ARRAY_TYPES} */ (value.dtype)](bytesOf(value.bdata).buffer);
  });
}

/**
 * Take a bundle apart into its pictures, by label.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {Map<number, string>} outlines The outlines of earlier bundles, which this one omits. New ones are added.
 */
export async function unbundle(bytes, outlines = new Map()) {
  let end = bytes.indexOf("\n".charCodeAt(0)) + 1;
  /** @type {{outlines: [number, number][], pictures: [string, number][], last: boolean}} */
  const contents = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
  const parts = [...contents.outlines, ...contents.pictures].map(([, size]) => bytes.subarray(end, (end += size)));
  const texts = await Promise.all(parts.map(inflate));
  contents.outlines.forEach(([id], at) => outlines.set(id, texts[at]));

  /** @type {Map<string, Picture>} */
  const pictures = new Map();
  contents.pictures.forEach(([label], at) => {
    /** @type {Picture} */
    const picture = JSON.parse(texts[contents.outlines.length + at]);
    for (const { network } of picture.pairs) if (network) network.outline = outlines.get(network.outline_id) ?? "";
    pictures.set(label, picture);
  });
  return { pictures, last: contents.last };
}

/** @param {Uint8Array<ArrayBuffer>} bytes */
function inflate(bytes) {
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream("deflate"))).text();
}
