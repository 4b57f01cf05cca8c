// The reinforcement in elevation: as designed, or as the case gives it.

import { h } from "../core/dom.js";
import { pointOf } from "../core/numbers.js";
import { listAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { state } from "../core/state.js";
import { toScreen } from "./camera.js";
import { dot, Labels, line, pickable } from "./pen.js";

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
export function cage(view, { cage: bars, schedule }) {
  const order = Object.keys(ROLES);
  /** @type {Map<string, Bar[]>} */
  const marks = new Map();
  for (const bar of bars.toSorted((a, b) => order.indexOf(a.role) - order.indexOf(b.role))) {
    if (!state.hidden.has(bar.role)) marks.set(bar.mark, [...(marks.get(bar.mark) ?? []), bar]);
  }
  const labels = new Labels();
  const words = [...marks].reverse().map(([mark, own]) => {
    const row = schedule.find((each) => each.mark === mark);
    const { points, role } = own[Math.floor(own.length / 2)];
    const legs = plane.sidesOf(points.map((point) => toScreen(view, point))).slice(0, -1);
    const longest = plane.least(legs, ([a, b]) => -plane.distance(a, b));
    const always = state.selection.includes(`bar:${mark}`);
    const label = row ? `${mark}: ${row.count} ${row.size}` : mark;
    if (!longest || (!always && role === "mesh")) return null;
    return (
      labels.along(`mark.${role}`, label, longest, { always }) ??
      labels.along(`mark.${role}`, mark, longest)
    );
  });
  const drawn = [...marks].map(([mark, own]) =>
    h(
      `g.bars.${own[0].role}`,
      pickable(`bar:${mark}`),
      own.map((bar) => oneBar(view, bar)),
    ),
  );
  return h(
    "g",
    { class: state.selection.some((id) => id.startsWith("bar:")) ? "dimmed" : null },
    drawn,
    words,
  );
}

/**
 * @param {Camera} view
 * @param {Bar} bar
 */
function oneBar(view, { points, diameter, role }) {
  const pixels = points.map((point) => toScreen(view, point));
  const width = Math.max(diameter * view.scale, role === "main" ? 2 : 0.8);
  if (pixels.length === 1) return dot("end", pixels[0], Math.max(width / 2, 2));
  return [
    role !== "mesh" && line("reach.narrow", pixels),
    line("bar", pixels, { "stroke-width": width }),
  ];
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
