// The long jobs: the design, the report with its drawings, the assessment and the simulation.

import { isAboutTruss, refuse, settledReading } from "./core/answers.js";
import { ask, asRefusal, Refusal } from "./core/server.js";
import { edit, keyOf, memberKeyOf, say, state, update } from "./core/state.js";
import { showNotice, showOutput } from "./panels/dialogs.js";
import { reveal } from "./panels/reveal.js";

const POLL = 90; // ms

/**
 * Returns the job's answer, or null if it was refused or cancelled.
 * @param {string} task
 * @param {Typed} data
 */
async function carryOut(task, data) {
  try {
    update({ job: { id: "", task, stage: "starting", done: 0, frame: null } });
    const { id } = await ask("begin", { name: task, data });
    for (;;) {
      const news = await ask("job", { name: id });
      if (news.state === "done") return { ...news.answer, id };
      if (news.state === "failed") throw new Refusal(news.message, 422, news.problems);
      if (news.state === "cancelled") break;
      update({ job: { ...state.job, ...news, id } });
      await new Promise((resolve) => setTimeout(resolve, POLL));
    }
    say("Cancelled. The case is unchanged.");
  } catch (error) {
    const refusal = asRefusal(error);
    if (refusal.problems.some(({ path }) => path.length)) {
      refuse(keyOf(data), task, refusal);
      reveal(refusal.problems[0].path);
    } else showNotice("That could not be done", refusal.message);
  } finally {
    state.job = null;
    setTimeout(update); // once the caller has taken in the answer
  }
  return null;
}

export function cancel() {
  if (state.job?.id) ask("cancel", { name: state.job.id }).catch(asRefusal);
}

/**
 * Whether a job can start. If not, the first input error is brought into view.
 * @param {boolean} usesTruss
 */
async function isReady(usesTruss) {
  if (state.job || state.beforeDrag) return false;
  update({ preview: null });
  const reading = await settledReading();
  const problem = reading?.problems.find((each) => usesTruss || !isAboutTruss(each));
  if (problem) {
    reveal(problem.path);
    say("The case needs this first.");
  }
  return !problem && !state.job;
}

export async function design() {
  if (!(await isReady(false))) return;
  const { data } = state;
  const key = memberKeyOf(data);
  update({ view: "topology", tool: "select", selection: [], sketch: [], snap: null, frame: null });
  const answer = await carryOut("design", data);
  if (!answer) return;
  /** @type {Run} */
  const run = { ...answer, key };
  state.run = run;
  if (run.key !== memberKeyOf(state.data))
    return say("The member changed meanwhile. Design it again.");
  if (run.chosen === null) return;
  const replaces =
    state.data.truss && keyOf(state.data.truss) !== keyOf(run.candidates[run.chosen].truss);
  if (state.view === "topology") state.view = "forces";
  choose(run.candidates[run.chosen]);
  if (replaces) say("The new truss replaces the earlier one. Undo brings that back.");
}

/** @param {Candidate} candidate */
export function choose({ truss }) {
  state.selection = [];
  edit((data) => {
    data.truss = structuredClone(truss);
  });
}

/** @param {"report" | "drawings" | "assess" | "simulate"} what */
export async function produce(what) {
  const hasSteel = state.data.bar || state.data.web;
  const rates = what === "assess" || what === "simulate";
  if (!state.data.truss && !(rates && hasSteel))
    return say("There is no truss yet. Press Design first.");
  if (!(await isReady(true))) return;
  if (state.reading?.forces?.balanced === false)
    return say("The truss is out of balance. Rebalance it first.");
  const { data } = state;
  const key = keyOf(data);
  const output = await carryOut(rates ? what : "report", data);
  if (output) showOutput(what, output, key);
}
