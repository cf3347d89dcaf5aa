// @ts-check
// A class's ballot: a student's vote, the count and the split, and a way to the teacher's step.
// `classroom/ballot.py` mounts it, and `classroom/votes_route.py` answers it.

import { keep, keptOf } from "./class_storage.js";
import { find, setText } from "./dom.js";
import { askServer, isConnected, serverBase } from "./streamlit.js";

/**
 * @typedef {{lesson: string, step: number}} Step
 * @typedef {Step & {screen: number}} Place
 * @typedef {{
 *   instance: string, teacher: Place, voters: number, present: number, is_full: boolean, is_open: boolean, round: number,
 *   choices: string[], votes: number, split: number[] | null, own: number | null,
 * }} Report
 * @typedef {{
 *   path: string, code: string, here: Place, voter: string | null, choices: string[], answer: number | null,
 *   counts_arrivals: boolean, report: Report,
 * }} BallotData
 */

const [TEACHER_ASKS_EVERY, STUDENT_ASKS_EVERY] = [700, 2000];
const GONE = 410;

/** @type {WeakMap<HTMLElement, Ballot>} */
const ballots = new WeakMap();

class Ballot {
  /** @type {import("./class_storage.js").Vote | null} The last one tapped. It is sent until the class has answered it. */
  vote = null;
  /** @type {{place: Place, round: number, words: string} | null} Why the last vote was not counted, and where to say so. */
  refusal = null;
  /** @type {"up" | "down" | "ended"} */
  line = "up";
  askNow = () => {};

  /**
   * @param {HTMLElement} root
   * @param {BallotData} data
   */
  constructor(root, data) {
    this.root = root;
    this.data = data;
    this.report = data.report;
    this.choices = find(root, ".choices");
    this.follow = find(root, ".follow");
    const { vote } = keptOf(data.code);
    if (data.voter && vote && [vote.step, vote.choice, vote.round].every(Number.isInteger)) this.vote = vote;
    this.draw();
    this.keepAsking();
  }

  /** @param {BallotData} data */
  setPage(data) {
    if (data.code !== this.data.code) this.vote = this.refusal = null;
    this.data = data;
    this.report = data.report;
    this.draw();
  }

  /** A class that was restored may lack the last vote, so that is sent again. */
  get unsent() {
    return this.data.voter && this.vote?.instance !== this.report.instance ? this.vote : null;
  }

  /** @param {import("./class_storage.js").Vote} vote */
  setVote(vote) {
    this.vote = vote;
    keep(this.data.code, { vote });
  }

  /**
   * @param {string} text
   * @param {number} choice
   */
  row(text, choice) {
    const template = /** @type {HTMLTemplateElement} */ (find(this.root, "template"));
    const row = /** @type {HTMLElement} */ (find(template.content, "label").cloneNode(true));
    find(row, ".choice").textContent = text;
    find(row, "input").onclick = () => {
      const { lesson, step } = this.data.here;
      this.setVote({ lesson, step, choice, round: this.report.round, instance: null });
      this.refusal = null;
      this.draw();
      this.askNow();
    };
    return row;
  }

  /** Poll the server, one request at a time, so that an older answer never undoes a vote. */
  async keepAsking() {
    const sayGoodbye = () => {
      const { path, voter } = this.data;
      if (voter) navigator.sendBeacon(`${serverBase()}${path}?voter=${voter}&gone=1`);
    };
    addEventListener("pagehide", sayGoodbye);
    while (this.root.isConnected && this.line !== "ended") {
      const sending = this.unsent;
      if (sending || !document.hidden) await this.ask();
      if (this.unsent && this.unsent !== sending) continue;
      await new Promise((resolve) => {
        this.askNow = () => resolve(null);
        setTimeout(resolve, this.data.voter ? STUDENT_ASKS_EVERY : TEACHER_ASKS_EVERY);
      });
    }
    removeEventListener("pagehide", sayGoodbye);
  }

  async ask() {
    const { data, unsent } = this;
    const asked = unsent ?? data.here;
    const response = await askServer(data.path, {
      lesson: asked.lesson,
      step: String(asked.step),
      ...(data.voter && { voter: data.voter }),
      ...(unsent && { choice: String(unsent.choice), round: String(unsent.round) }),
    });
    /** @type {Report | null} */
    const report = response?.ok ? await response.json().catch(() => null) : null;
    this.line = report ? "up" : response?.status === GONE ? "ended" : "down";
    if (report && data === this.data) { // A page that has come meanwhile has a newer report.
      const { instance, teacher } = report;
      this.report = isSameStep(asked, data.here) ? report : { ...this.report, instance, teacher };
    }
    if (report && unsent && unsent === this.vote) {
      this.setVote({ ...unsent, instance: report.instance });
      const isCounted = report.own === unsent.choice && unsent.lesson === this.data.here.lesson;
      if (isCounted) dispatchEvent(new CustomEvent("epiexp-vote", { detail: unsent }));
      const words = whyNotCounted(unsent, report);
      this.refusal = words ? { place: this.data.here, round: this.report.round, words } : null;
    }
    this.draw();
  }

  get canVote() {
    const { data, report } = this;
    return Boolean(data.voter) && data.here.screen === 0 && report.is_open && !report.is_full && this.line !== "ended";
  }

  draw() {
    const { data, report, unsent, line } = this;
    const texts = data.choices.length ? report.choices : []; // The report has any edit that was made since.
    if (JSON.stringify(texts) !== this.choices.dataset.listed) {
      this.choices.dataset.listed = JSON.stringify(texts);
      this.choices.replaceChildren(...texts.map((text, choice) => this.row(text, choice)));
    }
    // Only a vote that the class has counted is checked.
    const isPending = unsent && isSameStep(unsent, data.here) && unsent.round === report.round && this.canVote;
    [...this.choices.children].forEach((row, choice) => {
      const share = report.split && report.votes ? report.split[choice] / report.votes : null;
      const isUnsent = Boolean(isPending && unsent.choice === choice && report.own !== choice);
      const mark = isUnsent ? (line === "up" ? "Sending…" : "Not sent") : "";
      Object.assign(find(row, "input"), { checked: choice === report.own, disabled: !this.canVote });
      find(row, ".bar").style.setProperty("--share", String(share ?? 0));
      setText(find(row, "b"), share === null ? mark : `${Math.round(100 * share)}%`);
      row.classList.toggle("is-answer", choice === data.answer);
      row.classList.toggle("is-unsent", isUnsent);
    });
    this.choices.hidden = !texts.length;
    this.root.classList.toggle("has-answer", data.answer !== null);
    this.root.classList.toggle("is-counting", !data.voter && !report.split);
    this.root.classList.toggle("is-open", report.is_open);
    setText(find(this.root, ".count"), this.status());
    setText(find(this.root, ".notice"), this.notice());

    // Being ahead in the same step is fine, unless its vote is open, as after a reset.
    const lead = data.here.screen - report.teacher.screen;
    const keepsUp = isSameStep(report.teacher, data.here) && (lead === 0 || (lead > 0 && !report.is_open));
    this.follow.hidden = !data.voter || keepsUp || line !== "up" || !isConnected();
  }

  status() {
    const { data, report } = this;
    if (data.counts_arrivals) return `${report.present} joined`;
    if (!data.choices.length || this.line === "ended") return "";
    if (report.split) return `${report.votes} of ${report.voters} voted.`;
    if (!data.voter) return `${report.votes} of ${report.voters} voted`;
    if (!report.is_open) return "Your teacher has skipped this vote.";
    if (report.is_full) return "This class is full, so you can watch but not vote.";
    if (this.unsent) return "";
    return report.own === null ? "Tap one to vote." : "Your vote is in. You can change it until the votes are shown.";
  }

  /** What is wrong, if anything. It stays at the top of the window, wherever the page is scrolled to. */
  notice() {
    const { data, refusal, line } = this;
    if (line === "ended") return "This class has ended.";
    if (line === "down") return `${this.unsent ? "Your vote is not sent yet" : "No connection"}. Trying again…`;
    const isHere = refusal && isSameStep(refusal.place, data.here) && refusal.place.screen === data.here.screen;
    if (isHere && refusal.round === this.report.round) return refusal.words;
    return isConnected() ? "" : "Reconnecting…";
  }
}

/**
 * @param {import("./class_storage.js").Vote} vote
 * @param {Report} report The answer to it.
 */
function whyNotCounted(vote, report) {
  if (report.round !== vote.round) {
    const isNew = vote.instance === null; // A vote that was only sent again had been counted in its time.
    return isNew && report.is_open ? "The vote began again before yours arrived. Please tap again." : "";
  }
  if (report.own === vote.choice || report.is_open) return "";
  return `Your ${report.own === null ? "vote" : "change"} arrived too late to be counted.`;
}

/**
 * @param {Step} one
 * @param {Step} other
 */
function isSameStep(one, other) {
  return one.lesson === other.lesson && one.step === other.step;
}

/**
 * The name under which this browser first voted in a class, so that a reload or a second tab adds no voter.
 * @param {string} code
 * @param {string} offered
 */
function keptVoter(code, offered) {
  const { key, voter } = keptOf(code);
  if (key) return null; // This is the teacher's browser, whose session is about to hear so.
  if (voter && /^[0-9a-f]{16}$/.test(voter)) return voter;
  keep(code, { voter: offered });
  return offered;
}

/** @param {import("./streamlit.js").Mount<BallotData>} mount */
export default function ({ parentElement, data, setTriggerValue }) {
  const root = find(parentElement, ".ballot");
  const voter = data.voter && keptVoter(data.code, data.voter);
  if (voter && voter !== data.voter) setTriggerValue("voter", voter);
  const page = { ...data, voter };
  ballots.get(root)?.setPage(page);
  if (!ballots.has(root)) ballots.set(root, new Ballot(root, page));
  find(root, ".follow").onclick = () => setTriggerValue("follow", true);
}
