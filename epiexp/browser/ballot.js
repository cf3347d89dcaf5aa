// @ts-check
// A class's ballot: a student's vote, the count and the split, and a way to the teacher's step.
// `classroom/ballot.py` mounts it, and `classroom/votes_route.py` answers it.

import { find, setText } from "./dom.js";
import { serverBase } from "./streamlit.js";

/**
 * @typedef {{lesson: string, step: number, screen: number}} Place
 * @typedef {{teacher: Place, voters: number, is_full: boolean, votes: number, split: number[] | null, own: number | null}} Report
 * @typedef {{path: string, here: Place, voter: string | null, choices: string[], answer: number | null, report: Report}} BallotData
 */

const [TEACHER_ASKS_EVERY, STUDENT_ASKS_EVERY] = [700, 2000];
const GIVE_UP_AFTER = 8000;
const GONE = 410;

/** @type {WeakMap<HTMLElement, Ballot>} */
const ballots = new WeakMap();

class Ballot {
  /** @type {{place: Place, choice: number} | null} A vote that the server has yet to confirm. It is sent until it does. */
  unsent = null;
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
    this.setPage(data);
    this.keepAsking();
  }

  /** @param {BallotData} data */
  setPage(data) {
    this.data = data;
    this.report = data.report;
    const listed = JSON.stringify(data.choices);
    if (listed !== this.choices.dataset.listed) {
      this.choices.dataset.listed = listed;
      this.choices.replaceChildren(...data.choices.map((text, choice) => this.row(text, choice)));
    }
    this.draw();
  }

  /**
   * @param {string} text
   * @param {number} choice
   */
  row(text, choice) {
    const template = /** @type {HTMLTemplateElement} */ (find(this.root, "template"));
    const row = /** @type {HTMLElement} */ (find(template.content, "label").cloneNode(true));
    find(row, ".choice").textContent = text;
    find(row, "input").onchange = () => {
      this.unsent = { place: this.data.here, choice };
      this.draw();
      this.askNow();
    };
    return row;
  }

  /** Poll the server, one request at a time, so that an older answer never undoes a vote. */
  async keepAsking() {
    while (this.root.isConnected && this.line !== "ended") {
      const sending = this.unsent;
      if (sending || !document.hidden) await this.ask();
      if (this.unsent && this.unsent !== sending) continue;
      await new Promise((resolve) => {
        this.askNow = () => resolve(null);
        setTimeout(resolve, this.data.voter ? STUDENT_ASKS_EVERY : TEACHER_ASKS_EVERY);
      });
    }
  }

  async ask() {
    const { data, unsent } = this;
    const place = unsent?.place ?? data.here;
    const query = new URLSearchParams({ lesson: place.lesson, step: String(place.step) });
    if (data.voter) query.set("voter", data.voter);
    if (unsent) query.set("choice", String(unsent.choice));
    try {
      const signal = AbortSignal.timeout(GIVE_UP_AFTER);
      const response = await fetch(`${serverBase()}${data.path}?${query}`, { method: "POST", signal });
      const report = response.ok ? await response.json() : null;
      this.line = report ? "up" : response.status === GONE ? "ended" : "down";
      if (report && isSameStep(place, this.data.here)) this.report = report;
      if (report && unsent === this.unsent) this.unsent = null;
    } catch {
      this.line = "down";
    }
    this.draw();
  }

  get canVote() {
    const { data, report } = this;
    return Boolean(data.voter) && data.here.screen === 0 && !report.split && !report.is_full && this.line !== "ended";
  }

  draw() {
    const { data, report, unsent } = this;
    const own = unsent && isSameStep(unsent.place, data.here) ? unsent.choice : report.own;
    [...this.choices.children].forEach((row, choice) => {
      const share = report.split && report.votes ? report.split[choice] / report.votes : null;
      Object.assign(find(row, "input"), { checked: choice === own, disabled: !this.canVote });
      find(row, ".bar").style.setProperty("--share", String(share ?? 0));
      setText(find(row, "b"), share === null ? "" : `${Math.round(100 * share)}%`);
      row.classList.toggle("is-answer", choice === data.answer);
    });
    this.choices.hidden = !data.choices.length;
    this.root.classList.toggle("has-answer", data.answer !== null);
    this.root.classList.toggle("is-counting", !data.voter && !report.split && this.line === "up");
    setText(find(this.root, ".count"), this.status());

    // Being ahead in the same step is fine, unless its vote is open, as after a reset.
    const lead = data.here.screen - report.teacher.screen;
    const keepsUp = isSameStep(report.teacher, data.here) && (lead === 0 || (lead > 0 && report.split !== null));
    this.follow.hidden = !data.voter || keepsUp || this.line === "ended";
  }

  status() {
    const { data, report, line } = this;
    if (line === "ended") return "This class has ended.";
    if (line === "down") return `${this.unsent ? "Your vote is not sent yet" : "No connection"}. Trying again…`;
    if (!data.choices.length) return data.voter ? "" : `${report.voters} joined`;
    if (report.split) return `${report.votes} of ${report.voters} voted.`;
    if (!data.voter) return `${report.votes} of ${report.voters} voted`;
    if (report.is_full) return "This class is full, so you can watch but not vote.";
    if (this.unsent) return "Sending…";
    return report.own === null ? "Tap one to vote." : "Your vote is in. You can change it until the votes are shown.";
  }
}

/**
 * @param {Place} one
 * @param {Place} other
 */
function isSameStep(one, other) {
  return one.lesson === other.lesson && one.step === other.step;
}

/**
 * The name under which this browser first voted in a class, so that a reload or a second tab adds no voter.
 * @param {string} path
 * @param {string} offered
 */
function keptVoter(path, offered) {
  try {
    const kept = localStorage.getItem(path) ?? offered;
    localStorage.setItem(path, kept);
    return kept;
  } catch {
    return offered; // Storage is blocked.
  }
}

/** @param {import("./streamlit.js").Mount<BallotData>} mount */
export default function ({ parentElement, data, setTriggerValue }) {
  const root = find(parentElement, ".ballot");
  const voter = data.voter && keptVoter(data.path, data.voter);
  if (voter !== data.voter) setTriggerValue("voter", voter);
  const page = { ...data, voter };
  ballots.get(root)?.setPage(page);
  if (!ballots.has(root)) ballots.set(root, new Ballot(root, page));
  find(root, ".follow").onclick = () => setTriggerValue("follow", true);
}
