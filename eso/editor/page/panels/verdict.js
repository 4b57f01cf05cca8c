// The verdict, which is always in view. PASS and FAIL come only from the checks of the case on show.

import { isAboutTruss, problems, reading, run, verdict } from "../core/answers.js";
import { h } from "../core/dom.js";
import { capital, counted } from "../core/numbers.js";
import { shown, state, update } from "../core/state.js";
import { rebalance } from "../input/truss-gestures.js";
import { cancel, choose } from "../jobs.js";
import { showCheck } from "./checks.js";
import { button, tickBox } from "./controls.js";
import { isNextStep, problemList } from "./problems.js";

/** @type {(tone: string, word: string, about: Child, ...rest: Child[]) => VNode} */
function strip(tone, word, about, ...rest) {
  return h(
    `section.verdict.${tone}`,
    { "aria-label": "Verdict" },
    h(
      "div.headline",
      { role: "status" },
      h("strong", { id: "verdict" }, word),
      h("span", null, about),
    ),
    h("div.detail", null, ...rest),
    previewNotice(),
  );
}

export function verdictStrip() {
  const [job, found, design] = [state.job, problems(), verdict()];
  if (job) {
    const progress = h("progress", {
      key: job.done ? "known" : "unknown",
      ...(job.done ? { value: job.done } : {}),
    });
    return strip(
      "busy",
      "Working",
      `${capital(job.stage)}…`,
      h("div.buttons", null, progress, button("Cancel", cancel, { disabled: !job.id })),
    );
  }
  if (!state.online && !design) return strip("waiting", "Not checked", "The server has stopped");
  if (design && !found.length) return checked(design);
  if (found.length && found.every(isNextStep)) return strip("waiting", "To do", "", problemList());
  if (found.length && found.every(isAboutTruss)) {
    return strip(
      "warning",
      "No forces",
      "Change the truss, or press Design",
      problemList(),
      found[0].path.length === 3 && button("Rebalance", rebalance),
    );
  }
  if (found.length)
    return strip("warning", "Input", counted(found.length, "problem"), problemList());
  if (!shown().truss) {
    const reasons = run()?.chosen === null ? run()?.reasons : null;
    if (reasons)
      return strip(
        "fail",
        "No truss",
        "",
        reasons.map((reason) => h("p", null, reason)),
      );
    return strip(
      "waiting",
      "Not designed",
      "",
      h("p", null, reading() ? "The input is complete. Press Design." : "Reading…"),
    );
  }
  if (state.reading?.forces?.balanced === false) return unbalanced();
  return strip(
    "waiting",
    "Checking…",
    "",
    h("p", null, state.beforeDrag ? "The checks follow when you let go." : ""),
  );
}

function unbalanced() {
  const hold = tickBox("Keep the selected nodes still", state.holdSelection, (holdSelection) =>
    update({ holdSelection }),
  );
  return strip(
    "warning",
    "Out of balance",
    "Arrows show what is left over",
    h("div.buttons", null, button("Rebalance", rebalance, { class: "primary" }), hold),
  );
}

/** @param {Verdict} design */
function checked({ ok, checks, code, governing, reserve }) {
  const worst = checks[governing];
  // As in the report, the audit of the truss is not counted among the code's checks.
  const ofCode = checks.filter(({ group }) => group !== "audit");
  const failed = ofCode.filter((check) => !check.ok).length;
  const count = `${ok ? "All" : `${failed} of`} ${ofCode.length} checks, to ${code}`;
  const words = [
    h("span.muted", null, ok ? "Governing: " : "Worst: "),
    capital(worst.name),
    " ",
    h("strong", null, worst.shown.utilisation),
  ];
  return strip(
    ok ? "pass" : "fail",
    ok ? "✓ Pass" : "✕ Fail",
    ok || failed ? count : "The truss or its bars fail the audit",
    button(words, () => showCheck(worst), { class: "plain" }),
    ok && reserve && h("p.muted", null, reserve),
  );
}

function previewNotice() {
  const index = run()?.candidates.findIndex(({ truss }) => truss === state.preview) ?? -1;
  const candidate = run()?.candidates[index];
  if (!candidate) return null;
  return h(
    "div.preview",
    null,
    h("strong", null, `Preview of candidate ${index + 1}`),
    h("span.spacer"),
    button("Use it", () => choose(candidate), { class: "primary" }),
    button("Back", () => update({ preview: null })),
  );
}
