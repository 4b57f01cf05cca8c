// Keeps the server's answers in step with the case, and hands out only those that are current.

import { startsWith } from "./paths.js";
import { ask, asRefusal } from "./server.js";
import { keyOf, memberKeyOf, shown, state, update } from "./state.js";

/** The reading of the case on show, or null while that is awaited. */
export function reading() {
  return state.reading?.key === keyOf(shown()) ? state.reading : null;
}

/** The checks of the case on show. Those of any other case are never returned. */
export function verdict() {
  return state.verdict?.key === keyOf(shown()) ? state.verdict : null;
}

/** The last run of Design, if the member has not changed since. */
export function run() {
  return state.run?.key === memberKeyOf(state.data) ? state.run : null;
}

/** The problems last found. They outlast a change by a moment, so that they do not flicker. */
export function problems() {
  const refused = state.refusal?.key === keyOf(shown()) ? state.refusal.problems : [];
  const found = state.reading?.problems ?? [];
  return found.length ? found : refused;
}

/** @param {Problem} problem */
export function isAboutTruss(problem) {
  return startsWith(problem.path, ["truss"]);
}

/** The position of the combination on show. By default it is the heaviest. */
export function combination() {
  const { combinations = [], totals = [] } = state.reading ?? {};
  if (combinations.includes(state.combination)) return combinations.indexOf(state.combination);
  const sizes = totals.map((total) => Math.hypot(...total));
  return Math.max(sizes.indexOf(Math.max(...sizes)), 0);
}

/** Waits until the case on show has been read, or the server has stopped. */
export async function settledReading() {
  while (!reading() && state.online && state.refusal?.key !== keyOf(shown())) {
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  return reading();
}

const PAUSE = 700; // ms
const asking = new Set();

/** Asks for whatever is out of date. One question of each kind is open at a time. */
export function follow() {
  const data = shown();
  if (!data || !state.online) return;
  const current = reading();
  if (!current) fetchAnswer("read", data, (answer) => update({ reading: answer }));
  else if (current.forces?.balanced && !verdict() && !state.beforeDrag) {
    fetchAnswer("check", data, (answer) => update({ verdict: answer }));
  } else if (verdict() && !verdict()?.remedies) advise(data);
}

/**
 * Adds the remedies and the load factor to the verdict, once the case has been left for a moment.
 * @param {Typed} data
 */
async function advise(data) {
  if (asking.has("advise") || state.job) return;
  const key = keyOf(data);
  asking.add("advise");
  await new Promise((resolve) => setTimeout(resolve, PAUSE));
  const isWanted = () => verdict()?.key === key && !state.job;
  const advice = isWanted() && (await ask("advise", { data }).catch(() => ({ remedies: [] })));
  asking.delete("advise");
  const current = verdict();
  update(advice && current && isWanted() ? { verdict: { ...current, ...advice } } : {});
}

/**
 * @param {string} question
 * @param {Typed} data
 * @param {(answer: Typed) => void} keep
 */
async function fetchAnswer(question, data, keep) {
  const key = keyOf(data);
  const refused = state.refusal?.key === key && state.refusal.question === question;
  if (asking.has(question) || refused) return;
  asking.add(question);
  try {
    const answer = await ask(question, { data }).finally(() => asking.delete(question));
    keep({ ...answer, key });
  } catch (error) {
    const refusal = asRefusal(error);
    if (refusal.status) refuse(key, question, refusal);
  }
}

/**
 * @param {string} key
 * @param {string} question
 * @param {import("./server.js").Refusal} refusal
 */
export function refuse(key, question, { message, problems }) {
  const whole = { path: [], text: message, remedy: "" };
  if (question === "read") state.reading = null;
  update({ refusal: { key, question, problems: problems.length ? problems : [whole] } });
}
