// The panel beside each view.

import { run, verdict } from "../core/answers.js";
import { h, textOf } from "../core/dom.js";
import { capital, figures, quantity, unitOf } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { ROLES } from "../draw/cage.js";
import { topologyFrame } from "../draw/canvas.js";
import { candidates } from "./candidates.js";
import { bullets, button, facts, group, tickBox } from "./controls.js";
import { memberPanel } from "./member.js";
import { trussPanel } from "./truss.js";

export function side() {
  const panels = {
    member: memberPanel,
    topology,
    forces: trussPanel,
    utilisation: trussPanel,
    cage,
  };
  return h(
    "div.panel",
    { key: state.view === "utilisation" ? "forces" : state.view },
    panels[state.view](),
  );
}

function topology() {
  const [frame, found] = [topologyFrame(), state.job ? null : run()];
  const at = state.frame ?? found?.optimum;
  const oninput = (/** @type {Event} */ event) => update({ frame: Number(textOf(event)) });
  return h(
    "div.scroll",
    null,
    frame &&
      group(
        "Evolution",
        facts([
          [
            "Iteration",
            `${frame.iteration}${found && at === found.optimum ? ", the optimum" : ""}`,
          ],
          ["Concrete left", `${Math.round(100 * frame.volume)} %`],
        ]),
        found &&
          h(
            "div.buttons",
            null,
            h("input", {
              type: "range",
              max: found.frames.length - 1,
              value: String(at),
              oninput,
              "aria-label": "Iteration",
            }),
            button("Optimum", () => update({ frame: null })),
          ),
      ),
    found?.chosen === null && group("Why there is no truss", bullets(found.reasons)),
    found?.warnings.length
      ? h("div.warnings", null, group("Warnings", bullets(found.warnings)))
      : null,
    found && candidates(),
  );
}

function cage() {
  const design = verdict();
  if (!design) return h("div.scroll");
  const roles = Object.entries(ROLES)
    .reverse()
    .filter(([role]) => design.cage.some((bar) => bar.role === role));
  /** @type {(role: string) => (on: boolean) => void} */
  const show = (role) => (on) =>
    update({ hidden: new Set([...state.hidden, role].filter((each) => !on || each !== role)) });
  const head = ["Mark", "No.", "Size and shape", `Length, ${unitOf("length")}`, unitOf("mass")];
  const rows = design.schedule.map(({ mark, count, size, shape, length, mass }) => {
    const isSelected = state.selection.includes(`bar:${mark}`);
    const onclick = () => update({ selection: isSelected ? [] : [`bar:${mark}`] });
    const cells = [
      h("button.plain", { "aria-pressed": isSelected }, mark),
      count,
      [size, h("small", null, capital(shape))],
      length ? figures(length) : "–",
      figures(mass, 3),
    ];
    return h(
      "tr",
      { onclick, class: isSelected ? "selected" : null },
      cells.map((cell) => h("td", null, cell)),
    );
  });
  return h(
    "div.scroll",
    null,
    group(
      "Show",
      h(
        "div.buttons",
        null,
        roles.map(([role, title]) => tickBox(title, !state.hidden.has(role), show(role))),
      ),
    ),
    group(
      `Schedule: ${quantity(design.mass, "mass")} in all`,
      h(
        "table.schedule",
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
        h("tbody", null, rows),
      ),
    ),
  );
}
