// The member's forms: its shape, supports, loads, materials and settings.

import { problems, reading } from "../core/answers.js";
import { h } from "../core/dom.js";
import { counted, figures, numberOf, pointOf, quantity, unitOf } from "../core/numbers.js";
import { idOf, listAt, setAt, valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { ask, asRefusal } from "../core/server.js";
import { edit, replace, say, state, units, update } from "../core/state.js";
import { contactsOf, formOf, OPENINGS, OUTLINE, REGIONS, ringOf } from "../model/member.js";
import { addContact, addShape, putOnFace, reformContact } from "../model/member-edits.js";
import { combinations } from "./combinations.js";
import { bullets, button, choices, dropdown, fold, group } from "./controls.js";
import {
  addButton,
  card,
  errorsAt,
  fields,
  hasErrorWithin,
  keysOf,
  row,
  shapeFields,
  tableOf,
} from "./fields.js";
import { importDrawing } from "./import.js";
import { sectionOf } from "./reveal.js";

/** @type {Record<string, [string, () => Child]>} */
const SECTIONS = {
  shape: ["Shape", shape],
  supports: ["Supports", supports],
  loads: ["Loads", loads],
  materials: ["Materials", materials],
  more: ["More", more],
};

export function memberPanel() {
  const faulty = problems()
    .filter(({ path }) => path.length && path[0] !== "truss")
    .map(({ path }) => sectionOf(path));
  /** @type {[string, Child][]} */
  const tabs = Object.entries(SECTIONS).map(([name, [title]]) => [
    name,
    [title, faulty.includes(name) && h("span.flag", { "aria-hidden": true }, "!")],
  ]);
  const notes = (state.reading?.notes ?? []).map(({ text, remedy }) => `${text} ${remedy}`);
  return [
    choices("Forms", state.section, tabs, (section) => update({ section }), "tabs.small"),
    h(
      "div.scroll",
      { key: state.section },
      h("div", null, SECTIONS[state.section][1]()),
      notes.length > 0 && h("div.warnings", null, group("Warnings", bullets(notes))),
    ),
  ];
}

/** @param {Typed} held */
function aboutShape(held) {
  const ring = ringOf(held);
  if (!ring) return "";
  const [width, height] = plane.minus(...plane.boundsOf(ring)).map(Math.abs);
  if (formOf(held) === "circle") return `Ø ${quantity(width, "length")}`;
  const corners = formOf(held) === "polygon" ? `, ${ring.length} corners` : "";
  return `${figures(width)} × ${quantity(height, "length")}${corners}`;
}

/** @param {string} system */
async function changeUnits(system) {
  const before = state.data;
  try {
    const { data } = await ask("convert", { data: before, units: system });
    if (state.data !== before) return;
    Object.assign(state, { camera: null, grid: "auto", reading: null });
    replace(data);
    say("Every value has been converted.");
  } catch (error) {
    say(asRefusal(error).message);
  }
}

function shape() {
  const { data } = state;
  /** @type {[string, string][]} */
  const systems = [
    ["SI", "SI: mm, kN, MPa"],
    ["US", "US: in, kip, ksi"],
  ];
  const outline = valueAt(data, OUTLINE);
  return [
    group(
      "Member",
      fields("Case", [], ["name"]),
      row(
        "Units",
        ["units"],
        "",
        dropdown(data.units ?? "SI", systems, changeUnits, { "aria-label": "Units" }),
      ),
      fields("Geometry", ["geometry"], ["thickness"]),
      data.geometry && errorsAt(["geometry"]),
    ),
    group(
      "Outline",
      data.geometry?.dxf && linkedDrawing(),
      outline && card(OUTLINE, aboutShape(outline), () => shapeFields(OUTLINE)),
      h(
        "div.buttons",
        { "data-path": outline ? null : idOf(OUTLINE) },
        !outline &&
          !data.geometry?.dxf &&
          addButton("Type an outline", (copy) => addShape(copy, "outline")),
        button("Import DXF…", importDrawing, { class: "add" }),
      ),
    ),
    group(
      "Openings",
      listAt(data, OPENINGS).map((each, i) =>
        card([...OPENINGS, i], aboutShape(each), () => shapeFields([...OPENINGS, i])),
      ),
      addButton("Add opening", (copy) => addShape(copy, "opening")),
    ),
    group(
      "Regions of another thickness",
      listAt(data, REGIONS).map((each, i) =>
        card([...REGIONS, i], aboutShape(each?.shape), () =>
          fields(tableOf("geometry", "region"), [...REGIONS, i]),
        ),
      ),
      addButton("Add region", (copy) => addShape(copy, "region")),
    ),
  ];
}

/** The case file names a drawing, whose shapes cannot be changed here until they are copied. */
function linkedDrawing() {
  const [path, drawing] = [["geometry", "dxf"], reading()?.drawing];
  const copyShapes = () =>
    edit((data) => {
      setAt(data, OUTLINE, drawing?.outline);
      setAt(data, OPENINGS, drawing?.openings.length ? drawing.openings : undefined);
      setAt(data, path, undefined);
    });
  return h(
    "div",
    { "data-path": idOf(path) },
    h(
      "p.hint",
      null,
      `The outline and openings come from ${valueAt(state.data, [...path, "file"])}.`,
    ),
    errorsAt(path),
    errorsAt([...path, "file"]),
    fold(
      "How the drawing is read",
      hasErrorWithin(path),
      fields("Drawing", path, keysOf("Drawing", ["file"])),
    ),
    button("Copy its shapes, to edit them here", copyShapes, { disabled: !drawing }),
  );
}

/** The keys that each form of a load or a support shows first. */
const CONTACTS = {
  support: {
    plate: { title: "Bearing", keys: ["at", "plate", "fix"] },
    stretch: { title: "Fixed edge", keys: ["from", "to", "fix"] },
  },
  load: {
    plate: { title: "On a plate", keys: ["at", "plate", "force", "case"] },
    stretch: { title: "Line load", keys: ["from", "to", "intensity", "case"] },
    section: { title: "Cut section", keys: ["from", "to", "force", "moment", "case"] },
  },
};
const PLACING = ["at", "plate", "from", "to", "force", "intensity"];

/** @param {Typed} entry */
function contactForm(entry) {
  if (entry?.at !== undefined) return "plate";
  return entry?.intensity === undefined && (entry?.force ?? entry?.moment) !== undefined
    ? "section"
    : "stretch";
}

/**
 * @param {Contact["table"]} table
 * @param {(entry: Typed) => string} about
 */
function contactCards(table, about) {
  /** @type {Record<string, {title: string, keys: string[]}>} */
  const forms = CONTACTS[table];
  return listAt(state.data, [table]).map((entry, i) =>
    card([table, i], about(entry), () => {
      const path = [table, i];
      const form = contactForm(entry) in forms ? contactForm(entry) : "stretch";
      const first = forms[form].keys;
      const isSet = (/** @type {string} */ name) => entry?.[name] !== undefined;
      const others = keysOf(tableOf(table), first).filter(
        (name) => isSet(name) || !PLACING.includes(name),
      );
      const contact = contactsOf(state.data).find(({ id }) => id === idOf(path));
      const isAstray =
        !entry?.inside && ["at", "from", "to"].some((key) => hasErrorWithin([...path, key]));
      return [
        choices(
          "Kind",
          form,
          Object.entries(forms).map(([name, { title }]) => [name, title]),
          (name) => name === form || edit((data) => reformContact(data, path, name)),
        ),
        h("div", null, fields(tableOf(table), path, first)),
        contact &&
          isAstray &&
          button("Put it on the nearest face", () => edit((data) => putOnFace(data, contact))),
        fold("More options", others.some(isSet), fields(tableOf(table), path, others)),
      ];
    }),
  );
}

/** @param {Typed} entry */
function aboutPlace(entry) {
  const at = pointOf(entry?.at);
  return at ? ` at ${figures(at[0])}, ${figures(at[1])}` : "";
}

function supports() {
  /** @param {Typed} entry */
  const about = (entry) => {
    const kind = entry?.at === undefined ? "Fixed edge" : entry.fix === "xy" ? "Pinned" : "Roller";
    return `${kind}${entry?.stiffness ? ", on a spring," : ""}${aboutPlace(entry)}`;
  };
  return h(
    "div",
    { "data-path": "support" },
    group(
      "Supports",
      contactCards("support", about),
      state.data.support && errorsAt(["support"]),
      addButton("Add support", (data) => addContact(data, "support")),
      h(
        "p.hint",
        null,
        "One pin and one roller make a simple span. A member whose loads balance needs no support.",
      ),
    ),
  );
}

function loads() {
  /** @param {Typed} entry */
  const about = (entry) => {
    const dimension = entry?.intensity === undefined ? "force" : "intensity";
    const [force, moment] = [
      pointOf(entry?.[dimension], dimension),
      numberOf(entry?.moment, "moment"),
    ];
    const sizes = [
      force && quantity(plane.size(force), dimension),
      moment && quantity(moment, "moment"),
    ];
    return `${sizes.filter(Boolean).join(", ")} ${entry?.case ?? ""}`.trim() + aboutPlace(entry);
  };
  return [
    h(
      "div",
      { "data-path": "load" },
      group(
        "Loads",
        contactCards("load", about),
        state.data.load && errorsAt(["load"]),
        addButton("Add load", (data) => addContact(data, "load")),
        h("p.hint", null, "x runs right and y up, so a downward force is negative."),
      ),
    ),
    combinations(),
    totals(),
  ];
}

/** For the engineer to check against a hand sum. */
function totals() {
  const { combinations: names = [], totals: sums = [] } = state.reading ?? {};
  if (!names.length) return null;
  const head = ["Combination", `x, ${unitOf("force")}`, `y, ${unitOf("force")}`];
  return group(
    state.data.concrete?.unit_weight
      ? "Total load, with self-weight"
      : "Total load, without self-weight",
    h(
      "table.numbers",
      null,
      h(
        "thead",
        null,
        h(
          "tr",
          null,
          head.map((words) => h("th", null, words)),
        ),
      ),
      h(
        "tbody",
        null,
        names.map((name, i) =>
          h(
            "tr",
            null,
            h("td", null, name),
            sums[i].map((part) => h("td", null, figures(part))),
          ),
        ),
      ),
    ),
  );
}

function materials() {
  /** @type {(title: string, name: string, first: string[], ...rest: Child[]) => VNode} */
  const table = (title, name, first, ...rest) => {
    const others = keysOf(tableOf(name), first);
    const isSet = others.some((key) => valueAt(state.data, [name, key]) !== undefined);
    return h(
      "div",
      { "data-path": name },
      group(
        title,
        h("div", null, fields(tableOf(name), [name], first)),
        h("div", null, errorsAt([name])),
        ...rest,
        fold("More options", isSet, fields(tableOf(name), [name], others)),
      ),
    );
  };
  const weight = `Self-weight acts only if a unit weight is given: usually ${units() === "US" ? 150 : 24} ${unitOf("unit_weight")}.`;
  return [
    table("Design code", "design", ["code", "cover"]),
    table("Concrete", "concrete", ["fc", "unit_weight"], h("p.hint", null, weight)),
    table("Reinforcement", "steel", ["fy"]),
  ];
}

function more() {
  const rest = keysOf("Case", ["truss", "bar"]).filter((name) => sectionOf([name]) === "more");
  const isTable = (/** @type {string} */ name) =>
    state.forms.tables.Case[name].kind.form === "table";
  const bars = listAt(state.data, ["bar"]).length;
  return [
    group(
      "Settings",
      fields(
        "Case",
        [],
        rest.filter((name) => isTable(name) && name !== "web"),
      ),
    ),
    group(
      "Steel that is already there",
      h(
        "p.hint",
        null,
        "Assess and Simulate use this steel if there is any, and otherwise the designed cage.",
      ),
      fold(
        bars ? counted(bars, "existing bar") : "Existing bars",
        hasErrorWithin(["bar"]),
        fields("Case", [], ["bar"]),
      ),
      fields("Case", [], ["web", ...rest.filter((name) => !isTable(name))]),
    ),
  ];
}
