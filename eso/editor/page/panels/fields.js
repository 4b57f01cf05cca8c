// A form for any key, laid out from the server's description of it. A new key needs nothing here.

import { problems } from "../core/answers.js";
import { h } from "../core/dom.js";
import { capital, figures, typed, unitOf } from "../core/numbers.js";
import { append, entriesAt, idOf, listAt, setAt, startsWith, valueAt } from "../core/paths.js";
import { edit, state, units, update } from "../core/state.js";
import { formOf } from "../model/member.js";
import { reformed, removeEntry } from "../model/member-edits.js";
import { button, choices, dropdown, fold, icon, iconButton, textBox, tickBox } from "./controls.js";
import { choiceLabel, labelOf, nameOf, PARTS } from "./labels.js";

const MOST_ROWS = 80; // of a list of points; a curve from a drawing is not typed

/** @type {(path: Path, value: Typed) => void} */
export const set = (path, value) => edit((data) => setAt(data, path, value));

/**
 * The input errors of exactly this key.
 * @param {Path} path
 */
export function errorsAt(path) {
  return problems()
    .filter((problem) => idOf(problem.path) === idOf(path))
    .map(({ text, remedy }) => h("p.error", null, `${text} ${remedy}`.trim()));
}

/** @param {Path} path */
export function hasErrorWithin(path) {
  return problems().some((problem) => startsWith(problem.path, path));
}

/**
 * A long number is shown short. It changes only if the user types in its field.
 * @param {Typed} value
 */
function asText(value) {
  if (typeof value === "number")
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(7)));
  return typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
}

/**
 * @param {Typed} value
 * @param {string} dimension
 * @param {(value: Typed) => void} commit
 * @param {Record<string, unknown>} props
 */
export function numberBox(value, dimension, commit, props, prefix = "", unit = unitOf(dimension)) {
  const hasOwnUnit = typeof value === "string" && /[^\d\s.,+\-−]/.test(value);
  return h(
    "span.box",
    { class: props["aria-invalid"] ? "invalid" : null },
    prefix && h("span.affix", null, prefix),
    textBox(asText(value), (text) => commit(typed(text)), props),
    !hasOwnUnit && unit && h("span.affix", null, unit),
  );
}

/** @type {(label: string, path: Path, help: string, ...controls: Child[]) => VNode} */
export function row(label, path, help, ...controls) {
  return h(
    "div.field",
    { "data-path": idOf(path), key: idOf(path) },
    h("span.name", { title: help || null }, label),
    h("div.controls", { title: help || null }, ...controls),
    errorsAt(path),
  );
}

/**
 * The fields of some of a table's keys, or of all of them.
 * @param {string} table
 * @param {Path} path
 * @param {string[]} [names]
 */
export function fields(table, path, names = keysOf(table)) {
  const keys = state.forms.tables[table];
  return names
    .filter((name) => name in keys)
    .map((name) => field(table, [...path, name], keys[name]));
}

/** @type {(table: string, except?: string[]) => string[]} */
export function keysOf(table, except = []) {
  return Object.keys(state.forms.tables[table]).filter((name) => !except.includes(name));
}

/**
 * The name of the table that a key holds, or that the entries of its list are.
 * @param {...string} names from the top of the case
 */
export function tableOf(...names) {
  return names.reduce((table, name) => {
    const { kind } = state.forms.tables[table][name];
    return (kind.form === "list" ? kind.parts[0] : kind).table;
  }, "Case");
}

/**
 * @param {string} table
 * @param {Path} path
 * @param {Key} key
 * @returns {VNode}
 */
function field(table, path, key) {
  const { kind, help } = key;
  const label = labelOf(table, String(path.at(-1)));
  const [value, usual] = [valueAt(state.data, path), key.default[units()]];
  const props = { "aria-label": label, "aria-invalid": errorsAt(path).length > 0 || null };
  const wide = { "data-path": idOf(path), key: idOf(path) };
  if (kind.form === "table" && kind.table === "Shape") return h("div", wide, shapeFields(path));
  if (kind.form === "table") {
    return h(
      "div",
      wide,
      fold(label, hasErrorWithin(path), errorsAt(path), fields(kind.table, path)),
    );
  }
  if (kind.form === "list") return h("div", wide, list(label, path, kind.parts[0]), errorsAt(path));
  if (kind.form === "map") return h("div", wide, named(label, path, help), errorsAt(path));
  if (kind.form === "row") return row(label, path, help, pair(label, path, kind));
  if (kind.form === "flag" && usual !== null) {
    const tick = tickBox(
      label,
      value ?? usual,
      (on) => set(path, on === usual ? undefined : on),
      help,
    );
    return h("div", wide, tick, errorsAt(path));
  }
  if (kind.form === "choice" || kind.form === "flag") {
    /** @type {Typed[]} */
    const all = kind.form === "flag" ? [true, false] : kind.choices;
    /** @type {[string, string][]} */
    const options = all.map((each) => [String(each), choiceLabel(path, each)]);
    if (usual === null && !key.required) options.unshift(["", "Automatic"]);
    const choose = (/** @type {string} */ text) =>
      set(
        path,
        all.find((each) => String(each) === text),
      );
    return row(label, path, help, dropdown(asText(value ?? usual ?? ""), options, choose, props));
  }
  const placeholder = key.required
    ? "required"
    : typeof usual === "number"
      ? figures(usual, 6)
      : (usual ?? "optional");
  if (kind.form === "number" || kind.form === "integer") {
    return row(
      label,
      path,
      help,
      numberBox(value, kind.dimension, (v) => set(path, v), { ...props, placeholder }),
    );
  }
  const commit = (/** @type {string} */ text) => set(path, text.trim() || undefined);
  return row(
    label,
    path,
    help,
    h("span.box", null, textBox(asText(value), commit, { ...props, placeholder })),
  );
}

/**
 * @param {string} label
 * @param {Path} path
 * @param {Kind} kind
 */
export function pair(label, path, kind) {
  const held = listAt(state.data, path);
  const prefixes = PARTS.get(String(path.at(-1))) ?? ["x", "y"];
  return kind.parts.map(({ dimension }, i) => {
    const commit = (/** @type {Typed} */ value) => {
      const whole = kind.parts.map((_, j) => (j === i ? value : held[j]) ?? "");
      const isEntry = typeof path.at(-1) === "number";
      set(path, isEntry || whole.some((each) => each !== "") ? whole : undefined);
    };
    const props = {
      "aria-label": `${label} ${prefixes[i]}`,
      "aria-invalid": errorsAt(path).length > 0 || null,
    };
    return numberBox(held[i], dimension, commit, props, prefixes[i]);
  });
}

/**
 * @param {string} label
 * @param {Path} path
 * @param {Kind} item
 * @returns {Child}
 */
function list(label, path, item) {
  const entries = listAt(state.data, path);
  if (item.form === "row") return points(label, path, item);
  if (item.form !== "table") {
    /** @param {string} text */
    const commit = (text) =>
      set(path, text.trim() ? text.split(/\s*[,;]\s*/).map(typed) : undefined);
    return row(
      label,
      [],
      "",
      h("span.box", null, textBox(entries.join(", "), commit, { "aria-label": label })),
    );
  }
  const noun = nameOf([...path, 0]).replace(/ 1$/, "");
  return [
    entries.map((_, i) => card([...path, i], "", () => fields(item.table, [...path, i]))),
    addButton(`Add ${noun.toLowerCase()}`, (data) => append(data, path, {})),
  ];
}

/**
 * @param {string} label
 * @param {Path} path
 * @param {Kind} item
 */
function points(label, path, item) {
  const entries = listAt(state.data, path);
  if (entries.length > MOST_ROWS) return h("p.hint", null, `${entries.length} points.`);
  return [
    entries.map((_, i) => {
      const name = `${label} ${i + 1}`;
      const remove = iconButton("remove", `Remove ${name.toLowerCase()}`, () =>
        set([...path, i], undefined),
      );
      return row(name, [...path, i], "", pair(name, [...path, i], item), remove);
    }),
    button(
      [icon("plus"), `Add ${label.toLowerCase()}`],
      () => edit((data) => append(data, path, entries.at(-1) ?? [0, 0])),
      {
        class: "add",
      },
    ),
  ];
}

/**
 * A table of numbers whose names the user chooses.
 * @param {string} label
 * @param {Path} path
 * @param {string} help
 */
function named(label, path, help) {
  /** @param {string} name */
  const add = (name) => name.trim() && set([...path, name.trim()], 1);
  const box = textBox("", add, {
    "aria-label": label,
    placeholder: "Name one, such as phi",
    key: entriesAt(state.data, path).length + 1,
  });
  return [
    entriesAt(state.data, path).map(([name, value]) =>
      row(
        name,
        [...path, name],
        "",
        numberBox(value, "ratio", (v) => set([...path, name], v), { "aria-label": name }),
      ),
    ),
    row(label, [...path, ""], help, h("span.box", null, box)),
  ];
}

/**
 * @param {Path} path
 * @returns {Child}
 */
export function shapeFields(path) {
  const shape = valueAt(state.data, path);
  const form = formOf(shape);
  /** @type {Record<Shape["form"], string[]>} */
  const keys = { rectangle: ["x", "y"], polygon: ["points"], circle: ["centre", "diameter"] };
  /** @type {[string, string][]} */
  const forms = Object.keys(keys).map((name) => [name, capital(name)]);
  const strays = keysOf("Shape", keys[form]).filter((name) => shape?.[name] !== undefined);
  return [
    choices("Shape", form, forms, (name) => name === form || set(path, reformed(shape, name))),
    fields("Shape", path, [...keys[form], ...strays]),
    path.at(-1) === "shape" && errorsAt(path),
  ];
}

/**
 * One entry of a list. Only the selected one shows its form.
 * @param {Path} path
 * @param {string} about
 * @param {() => Child} form
 */
export function card(path, about, form) {
  const [id, name] = [idOf(path), nameOf(path)];
  const isOpen = state.selection.some((each) => `${each}/`.startsWith(`${id}/`));
  const title = [
    h("strong", null, name),
    h("span.about", null, about),
    hasErrorWithin(path) && h("span.flag", null, "! Error"),
  ];
  const remove = () => {
    state.selection = [];
    edit((data) => removeEntry(data, path));
  };
  return h(
    "div.card",
    { key: id, "data-path": id, class: isOpen ? "open" : null, role: "group", "aria-label": name },
    h(
      "div.title",
      null,
      button(title, () => update({ selection: isOpen ? [] : [id] }), {
        class: "plain",
        "aria-expanded": isOpen,
      }),
      iconButton("remove", `Remove ${name.toLowerCase()}`, remove),
    ),
    isOpen && h("div.body", null, form(), errorsAt(path)),
  );
}

/**
 * @param {string} label
 * @param {(data: Typed) => Path} add
 */
export function addButton(label, add) {
  const onclick = () => {
    /** @type {Path} */
    let path = [];
    edit((data) => {
      path = add(data);
      Object.assign(state, { selection: [idOf(path)], tool: "select", sketch: [] });
    });
    queueMicrotask(() => {
      const first = document.querySelector(`[data-path="${idOf(path)}"] input`);
      if (first instanceof HTMLInputElement) first.select();
    });
  };
  return button([icon("plus"), label], onclick, { class: "add", key: label });
}
