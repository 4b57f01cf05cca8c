// Beside the truss: the selected node or member with its checks, or else the truss as a whole.

import { combination, verdict } from "../core/answers.js";
import { h } from "../core/dom.js";
import { capital, counted, figures, quantity } from "../core/numbers.js";
import { valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { edit, shown, state, update } from "../core/state.js";
import { forceIn } from "../draw/truss.js";
import { deleteFromTruss } from "../input/truss-gestures.js";
import { extentOf } from "../model/member.js";
import * as model from "../model/truss.js";
import { candidates } from "./candidates.js";
import { allChecks, arithmetic, worstFirst } from "./checks.js";
import { button, dropdown, facts, fold, group, iconButton } from "./controls.js";
import { pair, row, set } from "./fields.js";

export function trussPanel() {
  const truss = model.trussOf(shown());
  const names = model.selected("node").filter((name) => truss.nodes.has(name));
  const member = truss.members.find(({ id }) => id === model.selected("member")[0]);
  const [subject] = model.selected("subject");
  const panel = () => {
    if (names.length > 1) return severalNodes(names);
    if (names.length) return nodePanel(truss, names[0]);
    if (member) return memberPanel(member);
    if (subject) return [heading(capital(subject)), checksOf((check) => check.subject === subject)];
    return wholeTruss(truss);
  };
  return h("div.scroll", { key: `truss ${state.selection}` }, panel());
}

/** @param {string} title */
function heading(title) {
  return h(
    "div.heading",
    null,
    h("h2", null, title),
    iconButton("remove", "Back to all checks", () => update({ selection: [] })),
  );
}

/** @param {(check: Check) => boolean} isOwn */
function checksOf(isOwn) {
  const own = verdict()?.checks.filter(isOwn);
  if (!own) return h("p.hint", null, "Its checks are shown once the truss has been checked.");
  return own.length
    ? h("div", null, worstFirst(own).map(arithmetic))
    : h("p.hint", null, "No check is about it.");
}

/** @type {(truss: Truss, name: string) => Child} */
function nodePanel(truss, name) {
  const path = ["truss", "nodes", name];
  const point = state.forms.tables.OwnTruss.nodes.kind.parts[0];
  const zone = verdict()?.nodes.find(({ id }) => id === name)?.zone;
  const left = valueAt(state.reading?.forces?.residuals, [name, combination()]);
  const takes = (state.reading?.guides ?? []).filter(({ nodes }) => nodes.includes(name));
  /** @type {(label: string, act: (data: Typed, other: string) => string) => VNode} */
  const withAnother = (label, act) => {
    /** @type {[string, string][]} */
    const others = [...truss.nodes.keys()]
      .filter((each) => each !== name)
      .map((each) => [each, `Node ${each}`]);
    // Choosing does nothing by itself, since the arrow keys choose each entry in turn.
    const go = () => {
      const { value } = /** @type {HTMLSelectElement} */ (document.getElementById(label));
      edit((data) => {
        state.selection = [act(data, value)];
      });
    };
    const options = others.map(([value, words]) => h("option", { value }, words));
    return row(
      label,
      [label],
      "",
      h("select", { id: label, "aria-label": label }, options),
      button(label.split(" ")[0], go, { disabled: !others.length }),
    );
  };
  /** @type {[string, Child][]} */
  const about = [];
  if (takes.length) about.push(["Takes", takes.map((guide) => guide.name).join(", ")]);
  if (left && plane.size(left))
    about.push(["Out of balance", `x ${figures(left[0], 3)}, y ${quantity(left[1], "force")}`]);
  return [
    heading(`Node ${name}${zone ? `, ${zone.kind}` : ""}`),
    !state.preview &&
      h(
        "div",
        null,
        row("Position", path, "", pair("Position", path, point)),
        fold(
          "Join, merge or delete",
          false,
          withAnother("Join to", (data, other) => {
            model.addMember(data, name, other);
            return `node:${name}`;
          }),
          withAnother("Merge into", (data, other) => {
            model.mergeNodes(data, name, other);
            return `node:${other}`;
          }),
          button("Delete node", deleteFromTruss),
        ),
      ),
    facts(about),
    checksOf((check) => check.node === name),
  ];
}

/** @param {string[]} names */
function severalNodes(names) {
  const [first, ...others] = names;
  const join = () => edit((data) => model.addMember(data, first, others[0]));
  const merge = () => {
    state.selection = [`node:${first}`];
    edit((data) => {
      for (const name of others) model.mergeNodes(data, name, first);
    });
  };
  return [
    heading(`Nodes ${names.join(", ")}`),
    h("p.hint", null, "Drag one, or press an arrow key, to move them together."),
    !state.preview &&
      h(
        "div.buttons",
        null,
        names.length === 2 && button("Join", join),
        button(`Merge into ${first}`, merge),
        button("Delete", deleteFromTruss),
      ),
  ];
}

/** @param {Truss["members"][number]} member */
function memberPanel({ id, a, b }) {
  const force = forceIn(id) ?? 0;
  const sized = verdict()?.members.find((each) => each.id === id);
  const names = state.reading?.combinations ?? [];
  /** @type {number[]} */
  const forces = valueAt(state.reading?.forces?.members, [id]) ?? [];
  const [across, up] = plane.minus(b, a).map(Math.abs);
  /** @type {[string, Child][]} */
  const each = forces.map((value, i) => [
    names.length > 1 ? `Force, ${names[i]}` : "Force",
    `${value > 0 ? "+" : ""}${quantity(value, "force")}`,
  ]);
  /** @type {[string, Child][]} */
  const about = [
    [
      "Length and slope",
      `${quantity(plane.distance(a, b), "length")}, ${figures((Math.atan2(up, across) * 180) / Math.PI, 3)}°`,
    ],
  ];
  if (sized?.strut)
    about.push([
      "Width",
      `${quantity(sized.width, "length")}, of ${quantity(sized.strut.room, "length")} available`,
    ]);
  if (sized?.steel)
    about.push(
      ["Bars", sized.steel.bars],
      [
        "Steel",
        `${quantity(sized.steel.provided, "area")}, for ${quantity(sized.steel.required, "area")} required`,
      ],
    );
  const split = () =>
    edit((data) => {
      state.selection = [`node:${model.splitMember(data, id, plane.between(a, b))}`];
    });
  const isLong = each.length > 6;
  return [
    heading(`${force > 0 ? "Tie" : force < 0 ? "Strut" : "Member"} ${id}`),
    facts([...(isLong ? [each[combination()]] : each), ...about]),
    isLong && fold("Every combination", false, facts(each)),
    !state.preview &&
      h("div.buttons", null, button("Split", split), button("Delete member", deleteFromTruss)),
    checksOf((check) => check.members.includes(id)),
  ];
}

/** @param {Truss} truss */
function wholeTruss(truss) {
  const design = verdict();
  const held = state.data.truss;
  const addNode = () =>
    edit((data) => {
      const middle = plane.between(...(extentOf(data) ?? plane.boundsOf([[0, 0]])));
      state.selection = [`node:${model.addNode(data, middle)}`];
    });
  const shareAfresh = () => set(["truss"], { nodes: held.nodes, members: held.members });
  /** @type {[string, string][]} */
  const items = [
    ["", "Choose…"],
    ...[...truss.nodes.keys()].map(
      (name) => /** @type {[string, string]} */ ([`node:${name}`, `Node ${name}`]),
    ),
    ...truss.members.map(
      ({ id }) => /** @type {[string, string]} */ ([`member:${id}`, `Member ${id}`]),
    ),
  ];
  const kinematic = state.reading?.forces?.kinematic && state.reading.forces.balanced;
  return [
    h("div", null, design && allChecks(design)),
    candidates(),
    !state.preview &&
      group(
        "Truss",
        h(
          "p",
          null,
          `${counted(truss.nodes.size, "node")}, ${counted(truss.members.length, "member")}.`,
          kinematic && " It is a kinematic truss, in equilibrium for these loads.",
        ),
        held &&
          row(
            "Go to",
            ["go"],
            "",
            dropdown("", items, (id) => update({ selection: [id] }), { "aria-label": "Go to" }),
          ),
        h(
          "div.buttons",
          null,
          button("Type a node", addNode),
          (held?.loads ?? held?.supports ?? held?.redundants) &&
            button("Share loads afresh", shareAfresh, {
              title: "Give each load to its nearest nodes, and share redundant forces by stiffness",
            }),
          held && button("Remove truss", () => set(["truss"], undefined)),
        ),
      ),
  ];
}
