// The truss: its forces in one combination, or its struts and nodal zones at their real size.

import { combination, problems, run, verdict } from "../core/answers.js";
import { h } from "../core/dom.js";
import { figures, unitOf } from "../core/numbers.js";
import { valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { shown, state } from "../core/state.js";
import { facesOf } from "../model/member.js";
import { toScreen } from "./camera.js";
import { faultMark } from "./member.js";
import { area, arrow, dot, flipped, Labels, line, pickable } from "./pen.js";

/** The upper ends of the bands of utilisation, each darker than the last. */
export const BANDS = [0.25, 0.5, 0.75, 0.9, 1];
const IDLE = 1e-5; // of the largest force
/** @type {Point[]} */
const AROUND = [
  [11, -12],
  [-11, -12],
  [11, 13],
  [-11, 13],
  [0, -17],
  [0, 18],
  [19, 0],
  [-19, 0],
  [14, -24],
  [-14, -24],
  [14, 25],
  [-14, 25],
];

/**
 * A member's force in the combination on show, from the server's last answer.
 * @param {string} id
 * @returns {number | undefined}
 */
export function forceIn(id) {
  return valueAt(state.reading?.forces?.members, [id, combination()]);
}

/** @param {Usage} usage */
function bandOf({ ok, utilisation }) {
  const band = BANDS.findIndex((limit) => (utilisation ?? 0) <= limit);
  return ok ? `band${band < 0 ? BANDS.length - 1 : band}` : "failed";
}

/**
 * The lines of action of the plates, and the lines on which bars can lie.
 * @param {Camera} view
 */
export function guides(view) {
  const acting = (state.reading?.guides ?? []).map(({ point, direction, depth }) =>
    [point, plane.step(point, direction, depth)].map((end) => toScreen(view, end)),
  );
  const bars = state.beforeDrag || state.tool !== "select" ? (run()?.barLines ?? []) : [];
  return h(
    "g",
    null,
    bars.map((ends) =>
      line(
        "bar-line",
        ends.map((end) => toScreen(view, end)),
      ),
    ),
    acting.map((ends) => line("guide", ends)),
  );
}

/**
 * Ties are solid and struts dashed, each as heavy as its force.
 * @param {Camera} view
 * @param {Truss} truss
 */
export function forces(view, truss) {
  const largest = Math.max(...truss.members.map(({ id }) => Math.abs(forceIn(id) ?? 0)), 1e-9);
  const labels = nodeClearance(view, truss);
  const failing = new Set(
    verdict()
      ?.members.filter(({ ok }) => !ok)
      .map(({ id }) => id),
  );
  const members = truss.members.map(({ id, a, b }) => {
    const force = forceIn(id);
    const share = Math.abs(force ?? 0) / largest;
    const kind =
      force === undefined ? "unknown" : share < IDLE ? "idle" : force > 0 ? "tie" : "strut";
    /** @type {[Point, Point]} */
    const ends = [toScreen(view, a), toScreen(view, b)];
    return { id, force, share, kind, ends };
  });
  const words = members
    .filter(({ kind, id }) => kind === "tie" || kind === "strut" || failing.has(id))
    .sort((first, second) => second.share - first.share)
    .map(({ id, force = 0, kind, ends, share }) => {
      const label = `${failing.has(id) ? "✕ " : ""}${force > 0 ? "+" : ""}${figures(force, 3)}`;
      const always = failing.has(id) || state.selection.includes(`member:${id}`);
      return labels.along(`force.${kind}`, label, ends, {
        offset: 9 + 2.5 * share,
        always,
        props: { "data-pick": `member:${id}` },
      });
    });
  return h(
    "g",
    { class: state.reading?.forces?.balanced === false ? "unbalanced" : null },
    members.map(({ id, kind, share, ends }) =>
      member(id, ends, line(`axis.${kind}`, ends, { "stroke-width": 1.6 + 4 * share })),
    ),
    h("g.forces", null, words),
    nodes(view, truss, labels),
  );
}

/**
 * Without a current verdict, only the centre lines are drawn.
 * @param {Camera} view
 * @param {Truss} truss
 */
export function utilisation(view, truss) {
  const sized = new Map(verdict()?.members.map((each) => [each.id, each]));
  const labels = nodeClearance(view, truss);
  const members = truss.members.map((each) => {
    /** @type {[Point, Point]} */
    const ends = [toScreen(view, each.a), toScreen(view, each.b)];
    return { ...each, ends, usage: sized.get(each.id) };
  });
  const prisms = members.map(({ id, a, b, usage }) => {
    if (!usage?.strut) return null;
    const half = plane.times(plane.leftOf(plane.unit(plane.minus(b, a))), usage.width / 2);
    const ring = [
      plane.add(a, half),
      plane.add(b, half),
      plane.minus(b, half),
      plane.minus(a, half),
    ];
    return area(`prism.${bandOf(usage)}`, view, [ring], { "data-pick": `member:${id}` });
  });
  const zones = (verdict()?.nodes ?? []).map(
    (node) =>
      node.zone &&
      area(`zone.${bandOf(node)}`, view, [node.zone.points], { "data-pick": `node:${node.id}` }),
  );
  const words = members
    .toSorted((first, second) => (second.usage?.utilisation ?? 0) - (first.usage?.utilisation ?? 0))
    .map(({ ends, usage }) => {
      if (!usage?.strut && !usage?.steel) return null;
      const options = { offset: 9, always: !usage.ok };
      return labels.along(
        usage.ok ? "usage" : "usage.failed",
        `${usage.ok ? "" : "✕ "}${usage.shown}`,
        ends,
        options,
      );
    });
  return h(
    "g",
    null,
    h("g", null, prisms, zones),
    members.map(({ id, ends, usage }) =>
      member(
        id,
        ends,
        line(usage?.steel ? "axis.tie" : "axis.centre", ends, {
          "stroke-width": usage?.steel ? 3 : 1,
        }),
      ),
    ),
    h("g", null, words),
    nodes(view, truss, labels),
  );
}

/**
 * @param {Camera} view
 * @param {Truss} truss
 */
function nodeClearance(view, truss) {
  const lines = [...truss.members.map(({ a, b }) => [a, b]), ...facesOf(shown())];
  const labels = new Labels(lines.map(([a, b]) => [toScreen(view, a), toScreen(view, b)]));
  labels.taken.push(...[...truss.nodes.values()].map((point) => toScreen(view, point)));
  return labels;
}

/** @type {(id: string, ends: Point[], axis: VNode) => VNode} */
function member(id, ends, axis) {
  return h("g.member", pickable(`member:${id}`), line("reach", ends), axis);
}

/**
 * @param {Camera} view
 * @param {Truss} truss
 * @param {Labels} labels
 */
function nodes(view, truss, labels) {
  const faulty = problems().map(
    ({ path }) => path[0] === "truss" && path[1] === "nodes" && path[2],
  );
  const failing = new Map(
    verdict()
      ?.nodes.filter(({ ok }) => !ok)
      .map((node) => [node.id, node.shown]),
  );
  const marks = [...truss.nodes].map(([name, point]) => {
    const at = toScreen(view, point);
    const fails = failing.has(name);
    const places = AROUND.map((offset) => plane.step(at, offset, fails ? 1.6 : 1));
    return h(
      "g.node",
      pickable(`node:${name}`, fails ? "failed" : ""),
      dot("reach", at, 10),
      dot("pin", at, 4.5),
      labels.put("name", fails ? `✕ ${name}` : name, places, {
        always: fails || truss.nodes.size < 30,
      }),
      faulty.includes(name) && faultMark(plane.add(at, [0, -22])),
    );
  });
  return h("g", null, marks, residuals(view, truss, labels));
}

/**
 * The force that is left over at each node that does not balance.
 * @param {Camera} view
 * @param {Truss} truss
 * @param {Labels} labels
 */
function residuals(view, truss, labels) {
  const left = Object.entries(state.reading?.forces?.residuals ?? {}).flatMap(([name, each]) => {
    const [point, force] = [truss.nodes.get(name), each[combination()]];
    return point && force && plane.size(force) > 0 ? [{ at: toScreen(view, point), force }] : [];
  });
  const largest = Math.max(...left.map(({ force }) => plane.size(force)));
  return left
    .filter(({ force }) => plane.size(force) > largest / 10)
    .sort((first, second) => plane.size(second.force) - plane.size(first.force))
    .map(({ at, force }, rank) => {
      const direction = flipped(plane.unit(force));
      const tip = plane.step(at, direction, 22 + (26 * plane.size(force)) / largest);
      const places = [
        plane.add(tip, [28 * direction[0], 11 * direction[1]]),
        ...AROUND.map((offset) => plane.step(tip, offset, 1.5)),
      ];
      return h(
        "g.residual",
        null,
        arrow(plane.step(at, direction, 6), tip),
        labels.put("label", `${figures(plane.size(force), 3)} ${unitOf("force")}`, places, {
          always: rank === 0,
        }),
      );
    });
}
