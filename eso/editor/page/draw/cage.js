// The reinforcement in elevation: as designed, or as the case gives it.

import { h } from "../core/dom.js";
import { pointOf } from "../core/numbers.js";
import { listAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { shown, state } from "../core/state.js";
import { facesOf } from "../model/member.js";
import { extentOnShow, toScreen } from "./camera.js";
import { area, beside, dot, Labels, line, pickable } from "./pen.js";

const ROWS = [46, 63, 80]; // pixels from the member to its labels, beyond the loads and supports
const ANCHORS = [0.5, 0.3, 0.7, 0.15, 0.85]; // shares of a bar at which its leader may start
const ASIDE = 18; // pixels from the member to a label at its side
const LEGEND = 44; // pixels at the foot of the drawing, in which the legend would hide a label
const LONGEST_LEADER = 230; // pixels

/** From the back of the drawing to the front. */
export const ROLES = {
  mesh: "Mesh",
  trim: "Trim bars",
  stirrup: "Stirrups",
  cross: "Cross bars",
  main: "Main bars",
};

/**
 * @param {Camera} view
 * @param {Verdict} design
 */
export function cage(view, design) {
  const order = Object.keys(ROLES);
  const zones = design.cage
    .filter(({ role }) => !state.hidden.has(role))
    .sort((first, second) => order.indexOf(first.role) - order.indexOf(second.role));
  const heavy = zones.filter(({ role }) => role === "main" || role === "trim");
  const legs = heavy.flatMap(({ bars }) =>
    bars.flatMap(({ points }) => plane.sidesOf(points).slice(0, -1)),
  );
  const labels = new Labels(
    [...legs, ...facesOf(shown())].map(([a, b]) => [toScreen(view, a), toScreen(view, b)]),
  );
  const picked = state.selection.some((id) => id.startsWith("bar:"));
  return h(
    "g",
    { class: picked ? "dimmed" : null },
    zones.map(({ role, bars }) => bars.map((bar) => oneBar(view, bar, role))),
    h(
      "g.callouts",
      null,
      zones.toReversed().map((zone) => callout(view, zone, labels, picked)),
    ),
  );
}

/**
 * The mesh is called out only when it is selected, and while any bar is, no other is.
 * @type {(view: Camera, zone: BarZone, labels: Labels, picked: boolean) => Child}
 */
function callout(view, { role, marks, label, leg, across, bars }, labels, picked) {
  const always = bars.some(({ mark }) => state.selection.includes(`bar:${mark}`));
  if (!leg || (!always && (picked || role === "mesh"))) return null;
  const classes = `mark.${role}`;
  const [a, b] = (across ?? leg).map((end) => toScreen(view, end));
  const isUpright = Math.abs(a[0] - b[0]) < Math.abs(a[1] - b[1]);
  // A leader may go on from a range line, but it would hide along a bar.
  const words =
    (isUpright ? atSide(view, classes, label, [a, b], labels) : null) ??
    (isUpright && !across ? null : aboveOrBelow(view, classes, label, [a, b], labels)) ??
    labels.along(classes, label, [a, b], { always }) ??
    labels.along(classes, marks, [a, b]);
  const range = words && across && [line("range", [a, b]), dot("end", a, 2.5), dot("end", b, 2.5)];
  return h(`g.bars.${role}.selected`, null, range, words);
}

/**
 * A label left or right of the member, if that is near and has room, with a line to its bars.
 * @type {(view: Camera, classes: string, words: string, ends: [Point, Point], labels: Labels) => Child}
 */
function atSide(view, classes, words, [a, b], labels) {
  const [left, right] = extentOnShow().map((corner) => toScreen(view, corner)[0]);
  const isLeft = a[0] + b[0] <= left + right;
  for (const anchor of ANCHORS.map((share) => plane.between(a, b, share))) {
    /** @type {Point} */
    const end = [isLeft ? left - ASIDE : right + ASIDE, anchor[1]];
    const places = beside(end, [isLeft ? -1 : 1, 0], [words]);
    const farEnd = 2 * places[0][0] - end[0];
    const fits = farEnd > 0 && farEnd < state.size[0];
    const label =
      fits && plane.distance(anchor, end) < LONGEST_LEADER && labels.put(classes, words, places);
    if (label) return [line("leader", [anchor, end]), dot("end", anchor, 2.5), label];
  }
  return null;
}

/**
 * A label above or below the member, if that is near and has room, with a line to its bars.
 * @type {(view: Camera, classes: string, words: string, ends: [Point, Point], labels: Labels) => Child}
 */
function aboveOrBelow(view, classes, words, [a, b], labels) {
  const [bottom, top] = extentOnShow().map((corner) => toScreen(view, corner)[1]);
  const isAbove = a[1] + b[1] <= top + bottom + 2;
  const anchors = ANCHORS.map((share) => plane.between(a, b, share));
  for (const gap of ROWS) {
    const y = isAbove ? top - gap - 12 : bottom + gap;
    if (y > state.size[1] - LEGEND) continue;
    for (const anchor of anchors.filter((point) => Math.abs(point[1] - y) < LONGEST_LEADER)) {
      /** @type {Point} */
      const end = [anchor[0], y + (isAbove ? 8 : -8)];
      const way = ROWS.filter((row) => row < gap).map((row) =>
        plane.add(end, [0, (gap - row - 8) * (isAbove ? 1 : -1)]),
      );
      const label =
        y > 10 &&
        y < state.size[1] - 10 &&
        way.every((point) => labels.isFree(point)) &&
        labels.put(classes, words, [[anchor[0], y]]);
      if (!label) continue;
      labels.taken.push(...way);
      return [line("leader", [anchor, end]), dot("end", anchor, 2.5), label];
    }
  }
  return null;
}

/** @type {(view: Camera, bar: Bar, role: string) => VNode} */
function oneBar(view, { mark, points, diameter, fittings }, role) {
  const pixels = points.map((point) => toScreen(view, point));
  const width = Math.max(diameter * view.scale, role === "main" ? 2 : 0.8);
  return h(
    `g.bars.${role}`,
    pickable(`bar:${mark}`),
    pixels.length === 1 && dot("end", pixels[0], Math.max(width / 2, 2)),
    line("reach.narrow", pixels),
    line("bar", pixels, { "stroke-width": width }),
    fittings.length > 0 && area("end", view, fittings),
  );
}

/**
 * The case's own `[[bar]]` entries.
 * @param {Camera} view
 * @param {Typed} data
 */
export function existingBars(view, data) {
  return listAt(data, ["bar"]).map((bar) => {
    const points = listAt(bar, ["points"])
      .map((pair) => pointOf(pair))
      .filter((point) => point !== null);
    return (
      points.length > 1 &&
      line(
        "existing",
        points.map((point) => toScreen(view, point)),
      )
    );
  });
}
