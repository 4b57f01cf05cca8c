// Where a point goes: onto a line that is near the pointer, and along that line onto the grid.

import { run } from "../core/answers.js";
import * as plane from "../core/plane.js";
import { state, units } from "../core/state.js";
import { camera, gridStep } from "../draw/camera.js";
import { contactsOf, shapesOf } from "../model/member.js";
import { trussOf } from "../model/truss.js";

/** @typedef {{name: string, line: [Point, Point], weak?: boolean}} Target */

export const NEAR = 8; // pixels
const FINEST = { SI: 1, US: 0.01 }; // the step of a point that does not snap

/** @type {(name: string, point: Point) => Target[]} */
function crossAt(name, point) {
  return [
    { name, line: [point, plane.add(point, [1, 0])], weak: true },
    { name, line: [point, plane.add(point, [0, 1])], weak: true },
  ];
}

/**
 * The lines through the member's corners and plates.
 * @param {Typed} data
 * @param {string} [except] the part that is being moved
 */
export function memberTargets(data, except) {
  const corners = shapesOf(data)
    .filter(({ id, ring }) => id !== except && ring.length < 40)
    .flatMap(({ ring }) => ring);
  const plates = contactsOf(data).filter(({ id, isPlate }) => isPlate && id !== except);
  return [...corners, ...plates.map(({ centre }) => centre), ...state.sketch].flatMap((point) =>
    crossAt("", point),
  );
}

/**
 * Lines of action first, then bar lines, then the level and the plumb line of each other node.
 * @param {Typed} data
 * @param {string[]} moving
 * @returns {Target[]}
 */
export function trussTargets(data, moving = []) {
  const acting = (state.reading?.guides ?? []).map(({ name, point, direction }) => ({
    name: `line of action of ${name}`,
    line: /** @type {[Point, Point]} */ ([point, plane.add(point, direction)]),
  }));
  const bars = (run()?.barLines ?? []).map((line) => ({ name: "bar line", line }));
  const others = [...trussOf(data).nodes].filter(([name]) => !moving.includes(name));
  return [
    ...acting,
    ...bars,
    ...others.flatMap(([name, point]) => crossAt(`in line with ${name}`, point)),
  ];
}

/**
 * @param {Point} point
 * @param {Target[]} targets
 * @param {{free?: boolean, rail?: [Point, Point] | null}} [options] The point stays on `rail`.
 * @returns {Snap}
 */
export function snapped(point, targets, { free = false, rail = null } = {}) {
  const { scale } = camera();
  const step = free || state.grid === "off" ? FINEST[units()] : gridStep();
  /** @type {(value: number) => number} */
  const round = (value) => Math.round(value / step) * step;
  const start = rail ? plane.ontoLine(point, rail) : point;
  /** @type {(place: (target: Target) => Point | null) => (Target & {at: Point}) | undefined} */
  const nearest = (place) => {
    const near = (free ? [] : targets).flatMap((target) => {
      const at = place(target);
      const gap = at ? plane.distance(at, start) * scale : NEAR;
      // A bar line or a line of action wins over a weak one that is a pixel or two nearer.
      return at && gap < NEAR ? [{ ...target, at, gap: gap + (target.weak ? 3 : 0) }] : [];
    });
    return plane.least(near, ({ gap }) => gap);
  };
  const first = rail ? null : nearest(({ line }) => plane.ontoLine(start, line));
  const line = rail ?? first?.line;
  if (!line) return { point: [round(point[0]), round(point[1])], name: "", lines: [] };
  const second = nearest((target) => plane.meeting(line, target.line));
  const hits = [first, second].flatMap((hit) => hit ?? []);
  const [across, up] = plane.minus(line[1], line[0]).map(Math.abs);
  const gridLine = crossAt("", [round(start[0]), round(start[1])])[across > up ? 1 : 0].line;
  return {
    point: second?.at ?? plane.meeting(line, gridLine) ?? start,
    name: [...new Set(hits.map(({ name }) => name).filter(Boolean))].join(", "),
    lines: hits.map((hit) => hit.line),
  };
}
