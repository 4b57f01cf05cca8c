// The first screen: a blank sheet, or a template with its main dimensions.

import { h } from "../core/dom.js";
import { unitOf } from "../core/numbers.js";
import { ask, asRefusal } from "../core/server.js";
import { say, state, update } from "../core/state.js";
import { actions } from "../draw/actions.js";
import { fitted } from "../draw/camera.js";
import { boxDimensions, concrete } from "../draw/member.js";
import { extentOf } from "../model/member.js";
import { button, choices, icon } from "./controls.js";
import { numberBox } from "./fields.js";
import { describe } from "./problems.js";

const BLANK = {
  SI: { units: "SI", geometry: { thickness: 250 }, concrete: { fc: 30 }, steel: { fy: 420 } },
  US: { units: "US", geometry: { thickness: 12 }, concrete: { fc: 4 }, steel: { fy: 60 } },
};

/** @type {Units} */
let system = "SI";
let chosen = 0;
/** @type {Filled | null} The chosen template, once the user has changed it. */
let changed = null;
/** @type {Promise<unknown>} */
let filling = Promise.resolve();

async function load() {
  update(await ask("gallery").catch(() => ({})));
}

/** @param {Typed} data */
function begin(data) {
  update({ data, view: "member", tool: data.geometry.outline ? "select" : "outline" });
}

export function gallery() {
  if (!state.forms.tables.Case) return h("main.gallery", { key: "starting" });
  /** @type {(index: number) => void} */
  const choose = (index) => {
    [chosen, changed] = [index, null];
    update();
  };
  const cards = state.templates.map(({ title, start }, i) =>
    button([picture(start.SI.data, [200, 132], false), h("strong", null, title)], () => choose(i), {
      "aria-pressed": i === chosen,
    }),
  );
  const blank = [
    h("span.blank", null, icon("plus"), "Draw it, or import a DXF"),
    h("strong", null, "Blank sheet"),
  ];
  /** @type {[string, string][]} */
  const systems = [
    ["SI", "SI units"],
    ["US", "US units"],
  ];
  const setUnits = (/** @type {Units} */ name) => {
    system = name;
    choose(chosen);
  };
  return h(
    "main.gallery",
    { key: "gallery", mounted: load },
    h(
      "section.choice",
      null,
      h(
        "div.heading",
        null,
        h("h2", null, "What would you like to design?"),
        choices("Units", system, systems, setUnits),
      ),
      h(
        "div.cards",
        null,
        button(blank, () => begin(structuredClone(BLANK[system]))),
        cards,
      ),
    ),
    h("aside.side", null, state.templates[chosen] && details(state.templates[chosen])),
  );
}

/** @type {(data: Typed, size: Point, full: boolean) => VNode} */
function picture(data, size, full) {
  const bounds = extentOf(data);
  const view = bounds && fitted(bounds, size, full ? [58, 52] : [30, 28]);
  return h(
    "svg.picture",
    { viewBox: `0 0 ${size.join(" ")}`, "aria-hidden": true },
    view && [
      concrete(view, data),
      actions(view, data, { labels: "bare", size: full ? 0.7 : 0.45 }),
      full && boxDimensions(view, bounds, 30, system),
    ],
  );
}

/** @param {Template} template */
function details({ name, title, summary, dimensions, start }) {
  const { values, data, problems } = changed ?? start[system];
  /** @type {(label: string) => (value: Typed) => void} */
  const fill = (label) => (value) => {
    const asked = [chosen, system].join();
    filling = filling.then(async () => {
      const typed = { ...(changed ?? start[system]).values, [label]: value };
      const answer = await ask("template", { name, units: system, data: typed }).catch((error) =>
        say(asRefusal(error).message),
      );
      if (answer && asked === [chosen, system].join()) changed = answer;
      update();
    });
  };
  const rows = dimensions.map(({ label, dimension }) => {
    const own = problems.filter(({ path }) => path[0] === label);
    const props = { "aria-label": label, "aria-invalid": own.length > 0 || null };
    return h(
      "div.field",
      null,
      h("span.name", null, label),
      h(
        "div.controls",
        null,
        numberBox(values[label], dimension, fill(label), props, "", unitOf(dimension, system)),
      ),
      own.map(({ text, remedy }) => h("p.error", null, `${text} ${remedy}`)),
    );
  });
  const isOfField = (/** @type {Problem} */ { path }) =>
    dimensions.some(({ label }) => label === path[0]);
  const use = async () => {
    await filling;
    const filled = changed ?? start[system];
    if (!filled.problems.some(isOfField)) begin(filled.data);
  };
  return h(
    "div.scroll",
    { key: `${name} ${system}` },
    h("div.heading", null, h("h2", null, title)),
    h("p.muted", null, summary),
    picture(data, [360, 230], true),
    h("div.template", null, rows),
    h(
      "div",
      null,
      problems
        .filter((problem) => !isOfField(problem))
        .map((problem) => h("p.error", null, describe(problem).join(": "))),
    ),
    button("Start with this member", use, { class: "primary whole" }),
  );
}
