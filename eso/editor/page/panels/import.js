// Taking the outline and the openings from a DXF file that the user picks.

import { h } from "../core/dom.js";
import { counted } from "../core/numbers.js";
import { setAt } from "../core/paths.js";
import { ask, asRefusal } from "../core/server.js";
import { edit, say, state, units, update } from "../core/state.js";
import { OPENINGS, OUTLINE } from "../model/member.js";
import { button, dropdown, textBox } from "./controls.js";
import { closeDialog, dialog, showNotice } from "./dialogs.js";

export function importDrawing() {
  const picker = Object.assign(document.createElement("input"), { type: "file", accept: ".dxf" });
  picker.onchange = () => picker.files?.[0] && read(picker.files[0], {});
  picker.click();
}

/**
 * @param {File} file
 * @param {Record<string, string>} answers to the questions of `askHow`
 */
async function read(file, answers) {
  /** @type {(text?: string) => string[] | undefined} */
  const layers = (text) => (text?.trim() ? text.split(",").map((name) => name.trim()) : undefined);
  const openings = layers(answers.openings) ?? (answers.outline ? [] : undefined);
  const data = { outline: layers(answers.outline), openings, units: answers.units || undefined };
  const question = encodeURIComponent(JSON.stringify({ data, units: units() }));
  try {
    say(`Reading ${file.name}…`);
    const shapes = await ask(`drawing?question=${question}`, file);
    Object.assign(state, { dialog: null, camera: null, selection: [], tool: "select" });
    edit((copy) => {
      setAt(copy, OUTLINE, shapes.outline);
      setAt(copy, OPENINGS, shapes.openings.length ? shapes.openings : undefined);
      setAt(copy, ["geometry", "dxf"], undefined);
    });
    say(`Took the outline and ${counted(shapes.openings.length, "opening")} from ${file.name}.`);
    const notes = shapes.notes.map((/** @type {Problem} */ note) => `${note.text} ${note.remedy}`);
    if (notes.length) showNotice("How the drawing was read", notes.join("\n"));
  } catch (error) {
    say("");
    askHow(
      file,
      answers,
      asRefusal(error).message.replace("drawing.dxf", () => file.name),
    );
  }
}

/** @type {(file: File, answers: Record<string, string>, message: string) => void} */
function askHow(file, answers, message) {
  /** @type {(name: string) => (text: string) => void} */
  const keep = (name) => (text) => {
    answers[name] = text;
  };
  /** @type {(label: string, control: VNode) => VNode} */
  const row = (label, control) =>
    h("label.field", null, h("span.name", null, label), h("span.controls", null, control));
  /** @type {(name: string, label: string) => VNode} */
  const layerRow = (name, label) =>
    row(
      label,
      h(
        "span.box",
        null,
        textBox(answers[name] ?? "", keep(name), { placeholder: "Layers, with commas between" }),
      ),
    );
  const lengths = state.forms.tables.Drawing.units.kind.choices;
  /** @type {[string, string][]} */
  const options = [
    ["", "As the drawing says"],
    ...lengths.map((name) => /** @type {[string, string]} */ ([name, name])),
  ];
  const body = () => [
    h("p.error", null, message),
    layerRow("outline", "Outline"),
    layerRow("openings", "Openings"),
    row("Unit", dropdown(answers.units ?? "", options, keep("units"), {})),
  ];
  const buttons = [button("Cancel", closeDialog), h("button.primary", null, "Import")];
  update({
    dialog: () => dialog(`Import ${file.name}`, body(), buttons, () => read(file, answers)),
  });
}
