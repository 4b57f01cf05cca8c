// The reinforcement in elevation: as designed, or as the case gives it.

import { h } from "../core/dom.js";
import { pointOf } from "../core/numbers.js";
import { listAt } from "../core/paths.js";
import { state } from "../core/state.js";
import { toScreen } from "./camera.js";
import { area, dot, Labels, line, pickable } from "./pen.js";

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
  const labels = new Labels();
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
  /** @type {(ends: [Point, Point]) => [Point, Point]} */
  const onScreen = ([a, b]) => [toScreen(view, a), toScreen(view, b)];
  const classes = `mark.${role}`;
  const range = across && onScreen(across);
  const words =
    (range && labels.along(classes, label, range)) ??
    labels.along(classes, label, onScreen(leg), { always }) ??
    labels.along(classes, marks, onScreen(leg));
  const drawn = words && range && [line("range", range), range.map((end) => dot("end", end, 2.5))];
  return h(`g.bars.${role}.selected`, null, drawn, words);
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
