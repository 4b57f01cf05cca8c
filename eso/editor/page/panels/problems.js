// The list of input errors. Each leads to its field.

import { problems } from "../core/answers.js";
import { h } from "../core/dom.js";
import { idOf, valueAt } from "../core/paths.js";
import { state } from "../core/state.js";
import { button } from "./controls.js";
import { set } from "./fields.js";
import { nameOf } from "./labels.js";
import { reveal } from "./reveal.js";

/** What is merely not there yet is a next step, and not a mistake. */
const NEXT_STEPS = new Map([
  ["geometry/outline", "Draw it, type it, or import a DXF."],
  ["support", "Pick Support, and click on a face."],
  ["load", "Pick Load, and click on a face."],
]);

/** @param {Problem} problem */
export function isNextStep({ path }) {
  return NEXT_STEPS.has(idOf(path)) && valueAt(state.data, path) === undefined;
}

/**
 * Its place and its text.
 * @param {Problem} problem
 */
export function describe(problem) {
  const { path, text, remedy } = problem;
  const place = path[0] === "truss" ? "Truss" : nameOf(path) || "Case";
  return [place, (isNextStep(problem) && NEXT_STEPS.get(idOf(path))) || `${text} ${remedy}`.trim()];
}

/**
 * Whether the forms have no field for a key that the file holds.
 * @param {Path} path
 */
function isUnknown(path) {
  /** @type {Kind | undefined} */
  let kind = { form: "table", table: "Case", parts: [], choices: [], dimension: "" };
  for (const step of path) {
    if (kind?.form !== "table" && kind?.form !== "list") return false;
    kind =
      kind.form === "list"
        ? kind.parts[0]
        : valueAt(state.forms.tables[kind.table], [step, "kind"]);
  }
  return !kind && valueAt(state.data, path) !== undefined;
}

export function problemList() {
  return h(
    "ul.problems",
    { "aria-label": "Problems" },
    problems().map((problem) => {
      const [place, text] = describe(problem);
      const words = [h("strong", null, `${place}:`), " ", text];
      return h(
        "li",
        null,
        button(words, () => reveal(problem.path), { class: "plain" }),
        isUnknown(problem.path) && button("Remove this key", () => set(problem.path, undefined)),
      );
    }),
  );
}
