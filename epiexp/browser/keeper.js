// @ts-check
// Keep a class through a reload and a restart of the server. A teacher's browser holds the key and a copy of the class,
// and hands them to each new session. Other browsers wait for the class to return. `classroom/keeper.py` is the other half.

import { forgetClass, keep, keptOf, storedClasses } from "./class_storage.js";
import { pause } from "./dom.js";
import { closeConnectionDialogs, isConnected, askServer } from "./streamlit.js";

/**
 * @typedef {{key: string, instance: string}} Teacher
 * @typedef {{path: string, hours: number, code: string | null, is_away: boolean, has_heard: boolean, forgotten: string | null, teacher: Teacher | null}} KeeperData
 */

const [COPY_EVERY, REPEAT_AFTER, RELOAD_AFTER] = [700, 3000, 5000];
const HAS_ENDED = 410;

/**
 * @param {KeeperData} data
 * @param {(name: string, value: unknown) => void} tell
 * @param {AbortSignal} signal
 */
export async function keepClass(data, tell, signal) {
  const { code, teacher } = data;
  if (data.forgotten) forgetClass(data.forgotten);
  const last = storedClasses(data.hours).find((each) => each.is_inside);
  if (code) {
    const isStored = keep(code, { is_inside: true, ...(teacher && { key: teacher.key }) });
    document.body.classList.toggle("stores-nothing", !isStored);
    closeConnectionDialogs(signal); // The ballot tells of the connection, and takes votes without it.
  }
  const kept = code ? keptOf(code) : last;
  const hasNews = kept && !data.has_heard && (!code || kept.copy || (kept.key && !teacher));
  // Streamlit drops what is sent while it is disconnected. An answer changes the data, and so aborts the signal.
  while (hasNews && !signal.aborted) {
    tell("kept", { code: kept.code, key: kept.key ?? "", copy: kept.copy ?? "" });
    await pause(REPEAT_AFTER);
  }
  if (code && teacher) await keepCopying(`${data.path}/${code}/copy`, code, teacher, signal);
  while (data.is_away && !signal.aborted) {
    await pause(REPEAT_AFTER * (0.5 + Math.random())); // This spreads a class's return over some seconds.
    const response = await askServer(`${data.path}/${code}`, {});
    if (!signal.aborted && (response?.ok || response?.status === HAS_ENDED)) tell("returned", true);
  }
}

/**
 * @param {string} path
 * @param {string} code
 * @param {Teacher} teacher
 * @param {AbortSignal} signal
 */
async function keepCopying(path, code, { key, instance }, signal) {
  let [have, canReload, lastUsual] = ["", false, Date.now()];
  while (!signal.aborted) {
    const response = await askServer(path, { instance, have }, { "X-Teacher-Key": key });
    const sent = response?.status === 200 ? await response.json().catch(() => null) : null;
    if (response?.status === HAS_ENDED) return forgetClass(code);
    if (signal.aborted) return;
    if (sent && keptOf(code).key) [have, canReload] = [sent.digest, keep(code, { copy: sent.copy })];

    // Streamlit waits up to a minute between its tries to reconnect, and the whole class would wait with it.
    const hasRestarted = !response?.ok && !isConnected() && (await askServer("_stcore/health", {}, {}, "GET"))?.ok;
    if (!hasRestarted) lastUsual = Date.now();
    if (canReload && Date.now() - lastUsual > RELOAD_AFTER) return location.reload();
    await pause(COPY_EVERY);
  }
}
