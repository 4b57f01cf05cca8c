// Questions and answers that stand in front of the page.

import { problems } from "../core/answers.js";
import { h, textOf } from "../core/dom.js";
import { keyOf, state, update } from "../core/state.js";
import { bullets, button, facts, fold } from "./controls.js";
import { describe } from "./problems.js";

/** The focus goes back to where it was only if the browser closes the dialog. */
export function closeDialog() {
  document.querySelector("dialog")?.close();
  update({ dialog: null });
}

/** @type {(title: string, body: Child, buttons: Child, submit?: () => unknown) => VNode} */
export function dialog(title, body, buttons, submit = closeDialog) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  /** @param {HTMLDialogElement} element */
  const mounted = (element) => {
    element.showModal();
    element.querySelector("input")?.select();
  };
  return h(
    "dialog",
    { key: title, "aria-label": title, mounted, oncancel: closeDialog },
    h(
      "form",
      { onsubmit },
      h("h2", null, title),
      h("div", null, body),
      h("div.buttons", null, buttons),
    ),
  );
}

/** @type {(title: string, text: string) => void} */
export function showNotice(title, text) {
  const body = text.split("\n").map((line) => h("p", null, line));
  update({ dialog: () => dialog(title, body, h("button.primary", null, "Close")) });
}

/** @param {(name: string) => Promise<Error | null>} write */
export function askForName(write) {
  const title = String(state.data.name ?? "")
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");
  const { file, suggested, data } = state.saved;
  let name = file
    ? file.replace(/(\.toml)?$/i, "-2.toml")
    : !data && title
      ? `${title}.toml`
      : suggested;
  let refusal = "";
  const submit = async () => {
    refusal = (await write(name))?.message ?? "";
    update();
  };
  const oninput = (/** @type {Event} */ event) => {
    name = textOf(event);
  };
  const body = () => [
    h(
      "span.box",
      null,
      h("input", { value: name, oninput, "aria-label": "File name", spellcheck: "false" }),
    ),
    h("p.hint", null, `It goes in ${state.saved.folder}`),
    refusal && h("p.error", { role: "alert" }, refusal),
  ];
  const buttons = [button("Cancel", closeDialog), h("button.primary", null, "Save")];
  update({ dialog: () => dialog("Save the case as", body(), buttons, submit) });
}

/** @param {() => void} proceed */
export function confirmFaultySave(proceed) {
  const reasons = problems().map((problem) => describe(problem).join(": "));
  const body = [
    h("p", null, "The command line would refuse it:"),
    bullets(reasons.length ? reasons.slice(0, 5) : ["The truss is out of balance."]),
    h("p.hint", null, "Your work is kept as a draft even if you do not save."),
  ];
  const insist = () => {
    closeDialog();
    proceed();
  };
  const buttons = [
    button("Save anyway", insist),
    h("button.primary", { autofocus: true }, "Keep editing"),
  ];
  update({ dialog: () => dialog("The case is not complete", body, buttons) });
}

/** @type {(message: string, reload: () => unknown, saveAs: () => void) => void} */
export function showConflict(message, reload, saveAs) {
  const body = [
    h("p", null, message),
    h("p.hint", null, "If you load the file, Undo brings your version back."),
  ];
  const buttons = [
    button("Cancel", closeDialog),
    button("Load the file", reload),
    button("Save mine under another name", saveAs, { class: "primary", autofocus: true }),
  ];
  update({ dialog: () => dialog("The file has changed", body, buttons) });
}

const TITLES = {
  report: "Report",
  drawings: "Drawings",
  assess: "Assessment",
  simulate: "Simulation",
};
const MAIN_FILES = {
  "report.html": "Open the report",
  "drawing.pdf": "Open the drawing (PDF)",
  "drawing.dxf": "Drawing for CAD (DXF)",
  "bars.csv": "Bar schedule (CSV)",
};

/**
 * @param {keyof typeof TITLES} what
 * @param {Output} output
 * @param {string} key of the case that it is about
 */
export function showOutput(what, { id, status, lines, notes, files }, key) {
  const mains = Object.entries(MAIN_FILES).filter(([name]) => files.includes(name));
  const first = (what === "drawings" && mains[1]?.[0]) || "report.html";
  /** @type {(name: string, label: string, classes?: string) => VNode} */
  const link = (name, label, classes) => {
    const href = `results/${id}/${encodeURIComponent(name)}`;
    return h(
      "a",
      { href, target: "_blank", rel: "noopener", class: classes, autofocus: name === first },
      label,
    );
  };
  // The command line's summary: a heading, and its text after two spaces or more.
  const rows = lines.slice(1).map((line) => /^ {2}(.{11})(.*)/.exec(line) ?? ["", "", line]);
  const body = () => [
    key !== keyOf(state.data) &&
      h("p.error", null, "The case has changed since this was asked for. It is out of date."),
    h("p.headline", { class: key === keyOf(state.data) ? status : null }, lines[0]),
    h("div.summary", null, facts(rows.map(([, heading, text]) => [heading.trim(), text.trim()]))),
    notes.map((note) => h("p.hint", null, note)),
    h(
      "div.buttons.start",
      null,
      mains.map(([name, label]) => link(name, label, name === first ? "button primary" : "button")),
    ),
    fold(
      "All files",
      false,
      h(
        "div.files",
        null,
        files.filter((name) => !(name in MAIN_FILES)).map((name) => link(name, name)),
      ),
    ),
  ];
  update({ dialog: () => dialog(TITLES[what], body(), h("button", null, "Close")) });
}

/** @type {[string, string][]} */
const KEYS = [
  ["1 to 5", "Views"],
  ["V, O, H, R, S, L", "Select, outline, opening, region, support, load"],
  ["N, M", "Add a node, add a member"],
  ["B", "Rebalance the truss"],
  ["Page Down, Page Up", "Select the next or the previous item"],
  ["Arrows", "Move the selection by a grid step, or a tenth with Shift. Otherwise pan"],
  ["Shift + click", "Select several nodes"],
  ["Alt + drag", "Move without snapping"],
  ["Delete", "Remove the selection"],
  ["Esc", "Cancel the drag, the tool, the preview or the selection"],
  ["Wheel, +, −, F", "Zoom in and out, and fit"],
  ["Ctrl + Z, Ctrl + Y", "Undo, redo"],
  ["Ctrl + S, Ctrl + Shift + S", "Save, save as"],
  ["Ctrl + Enter", "Design"],
];

export function showHelp() {
  const body = [
    h("div.summary.keys", null, facts(KEYS)),
    h("p.hint", null, "Any value may carry its unit: 7 m, 4000 psi, 14 ft 8 in."),
  ];
  update({ dialog: () => dialog("Keys", body, h("button.primary", null, "Close")) });
}
