// What the marks of each view mean, and what to do when a view has nothing to show.

import { run, verdict } from "../core/answers.js";
import { h } from "../core/dom.js";
import { unitOf } from "../core/numbers.js";
import { shown, state } from "../core/state.js";
import { topologyFrame } from "../draw/canvas.js";
import { BANDS } from "../draw/truss.js";
import { extentOf } from "../model/member.js";

/** @type {(classes: string, d: string, words: string, props?: Record<string, unknown>) => VNode} */
function key(classes, d, words, props) {
  return h(
    "span",
    null,
    h("svg", { viewBox: "0 0 26 12", "aria-hidden": true }, h(`path.${classes}`, { d, ...props })),
    words,
  );
}

const [LINE, BOX] = ["M0 6H26", "M1 1H25V11H1Z"];

function keys() {
  if (state.view === "forces" && shown().truss) {
    return [
      key("axis.tie", LINE, "Tie (+)", { "stroke-width": 3 }),
      key("axis.strut", LINE, "Strut (−)", { "stroke-width": 3 }),
      key("axis.idle", LINE, "No force", { "stroke-width": 1.6 }),
      h("span", null, "✕ Fails a check"),
      h("span", null, `Forces in ${unitOf("force")}`),
    ];
  }
  if (state.view === "cage") return verdict()?.mesh.map((words) => h("span", null, words));
  if (state.view !== "utilisation" || !verdict()) return null;
  return [
    BANDS.map((limit, i) => key(`prism.band${i}`, BOX, `≤ ${limit.toFixed(2)}`)),
    key("prism.failed", BOX, "✕ Fails"),
  ];
}

function absence() {
  if (state.job || state.tool !== "select") return "";
  if (state.view === "member")
    return extentOf(state.data) ? "" : "Pick Outline and drag, or type its size on the right.";
  if (state.view === "topology") {
    if (topologyFrame()) return "";
    return state.run && !run()
      ? "The member has changed. Press Design for its topology."
      : "Press Design to find the load paths.";
  }
  if (!shown().truss)
    return state.view === "cage"
      ? "Press Design for the reinforcement."
      : "Press Design, or draw a truss with Add member.";
  return state.view === "cage" && !verdict()
    ? "The bars are shown once the truss has been checked."
    : "";
}

export function legend() {
  const [items, words] = [keys(), absence()];
  return [items && h("div.legend", null, items), words && h("p.absence", null, words)].map(
    (each) => each || null,
  );
}
