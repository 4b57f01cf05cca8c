// The trusses that the search found. Each can be previewed, with its checks, before it is chosen.

import { run } from "../core/answers.js";
import { h } from "../core/dom.js";
import { capital, counted } from "../core/numbers.js";
import { keyOf, shown, state, update } from "../core/state.js";
import { button, group } from "./controls.js";

export function candidates() {
  const all = run()?.candidates ?? [];
  if (!all.length) return null;
  const least = Math.min(...all.map(({ work }) => work));
  const rows = all.map(({ truss, nodes, ties, work, route, verdict, hasDiagonalBars }, i) => {
    const inUse = keyOf(truss) === keyOf(state.data.truss);
    const preview = () =>
      update({
        preview: inUse ? null : truss,
        tool: "select",
        view: state.view === "topology" ? "forces" : state.view,
      });
    const extra = least > 0 ? Math.round(100 * (work / least - 1)) : 0;
    const words = [
      h("strong", null, `Candidate ${i + 1}${inUse ? ", in use" : ""}`),
      h(
        "span",
        null,
        `${counted(nodes, "node")}, ${counted(ties, "tie")}, ${extra ? `${extra} % more tie steel` : "least tie steel"}`,
      ),
      h("span.muted", null, capital(route), hasDiagonalBars && ". It needs diagonal bars"),
      verdict && h("span.remedy", null, `✕ ${capital(verdict)}`),
    ];
    return h(
      "li",
      null,
      button(words, preview, { "aria-pressed": keyOf(truss) === keyOf(shown().truss) }),
    );
  });
  return group("Candidates", h("ul.candidates", null, rows));
}
