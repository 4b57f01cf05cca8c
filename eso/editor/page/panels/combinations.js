// The load combinations: none, the code's, or a table of factors.

import { problems } from "../core/answers.js";
import { h } from "../core/dom.js";
import { entriesAt, listAt, setAt, valueAt } from "../core/paths.js";
import { edit, say, state } from "../core/state.js";
import { loadCasesOf } from "../model/member.js";
import { button, choices, group, icon, iconButton, textBox } from "./controls.js";
import { numberBox } from "./fields.js";

const KEY = "combinations";

/**
 * A truss's redundant forces belong to the combinations that it was found for.
 * @param {(data: Typed) => void} change
 */
function changeNames(change) {
  edit((data) => {
    change(data);
    if (data.truss) setAt(data, ["truss", "redundants"], undefined);
  });
}

/** @param {string} mode */
function setMode(mode) {
  changeNames((data) => {
    if (mode !== "none") for (const load of listAt(data, ["load"])) load.case ??= "dead";
    const own = { "Combination 1": unitFactors(data) };
    setAt(data, [KEY], mode === "none" ? undefined : mode === "code" ? mode : own);
  });
}

/** @param {Typed} data */
function unitFactors(data) {
  return Object.fromEntries(loadCasesOf(data).map((name) => [name, 1]));
}

export function combinations() {
  const held = state.data[KEY];
  const mode = held === undefined ? "none" : typeof held === "string" ? "code" : "own";
  const hints = {
    none: "The loads are taken as already factored, and all act together.",
    code: "The design code's gravity combinations of the load cases dead and live.",
    own: "The factor on each load case. One truss carries every combination.",
  };
  /** @type {[string, string][]} */
  const modes = [
    ["none", "Already factored"],
    ["code", "From the code"],
    ["own", "My own"],
  ];
  const errors = problems().filter(({ path }) => path[0] === KEY);
  return h(
    "div",
    { "data-path": KEY },
    group(
      "Combinations",
      choices("Combinations", mode, modes, (chosen) => chosen === mode || setMode(chosen)),
      h("p.hint", null, hints[mode]),
      mode === "own" && factors(),
      errors.map(({ path, text, remedy }) =>
        h("p.error", null, [...path.slice(1), `${text} ${remedy}`].join(": ")),
      ),
    ),
  );
}

function factors() {
  const rows = entriesAt(state.data, [KEY]);
  const named = rows.flatMap(([name]) => entriesAt(state.data, [KEY, name]).map(([each]) => each));
  const cases = [...new Set([...loadCasesOf(state.data), ...named])];
  const add = () =>
    edit((data) => {
      let number = rows.length + 1;
      while (valueAt(data, [KEY, `Combination ${number}`])) number++;
      setAt(data, [KEY, `Combination ${number}`], unitFactors(data));
    });
  return h(
    "div.wide",
    null,
    h(
      "table.factors",
      null,
      h(
        "thead",
        null,
        h(
          "tr",
          null,
          h("th", null, "Name"),
          cases.map((name) => h("th", null, name)),
          h("td"),
        ),
      ),
      h(
        "tbody",
        null,
        rows.map(([name], i) => factorRow(name, i, cases)),
      ),
    ),
    button([icon("plus"), "Add combination"], add, { class: "add" }),
  );
}

/** @type {(name: string, index: number, cases: string[]) => VNode} */
function factorRow(name, index, cases) {
  /** @param {string} text */
  const rename = (text) => {
    const wanted = text.trim();
    if (!wanted || valueAt(state.data, [KEY, wanted]))
      return say("Give each combination a name of its own.");
    changeNames((data) => {
      data[KEY] = Object.fromEntries(
        entriesAt(data, [KEY]).map(([each, own]) => [each === name ? wanted : each, own]),
      );
    });
  };
  /** @param {string} loadCase */
  const factor = (loadCase) =>
    numberBox(
      valueAt(state.data, [KEY, name, loadCase]),
      "ratio",
      (value) => edit((data) => setAt(data[KEY][name], [loadCase], value)),
      { "aria-label": `Factor on ${loadCase} in combination ${index + 1}`, placeholder: "0" },
    );
  const remove = () => changeNames((data) => setAt(data, [KEY, name], undefined));
  return h(
    "tr",
    null,
    h(
      "td",
      null,
      h(
        "span.box",
        null,
        textBox(name, rename, { "aria-label": `Name of combination ${index + 1}` }),
      ),
    ),
    cases.map((loadCase) => h("td", null, factor(loadCase))),
    h("td", null, iconButton("remove", `Remove ${name}`, remove)),
  );
}
