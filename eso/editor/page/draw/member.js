// The concrete, the grid behind it, its dimensions, and the handles by which it is reshaped.

import { problems } from "../core/answers.js";
import { h } from "../core/dom.js";
import { figures, numberOf, quantity } from "../core/numbers.js";
import { idOf, valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { state, units } from "../core/state.js";
import { ringsOf, shapesOf } from "../model/member.js";
import { gridStep, roundLength, toScreen, toWorld } from "./camera.js";
import { area, dot, line, pickable, text, trace } from "./pen.js";

const MOST_HANDLES = 60; // corners of one shape; a curve from a drawing is moved whole

/** @param {Camera} view */
export function grid(view) {
  const [low, high] = plane.boundsOf([toWorld(view, [0, 0]), toWorld(view, state.size)]);
  /** @type {(axis: number, step: number) => number[]} */
  const ticks = (axis, step) => {
    const first = Math.ceil(low[axis] / step);
    return Array.from(
      { length: Math.floor(high[axis] / step) - first + 1 },
      (_, i) => (first + i) * step,
    );
  };
  /** @type {(value: number) => Point} */
  const pixel = (value) => toScreen(view, [value, value]);
  /** @type {(classes: string, step: number) => VNode} */
  const lines = (classes, step) => {
    const upright = ticks(0, step).map(
      (x) => `M${Math.round(pixel(x)[0]) + 0.5} 0V${state.size[1]}`,
    );
    const level = ticks(1, step).map((y) => `M0 ${Math.round(pixel(y)[1]) + 0.5}H${state.size[0]}`);
    return h(`path.${classes}`, { d: [...upright, ...level].join("") });
  };
  const major = roundLength(55, view);
  const minor = gridStep() * view.scale > 4 && state.grid !== "off";
  return h(
    "g.grid",
    null,
    minor && lines("minor", gridStep()),
    lines("major", major),
    ticks(0, major).map((x) => text("tick", [pixel(x)[0], state.size[1] - 8], figures(x, 6))),
    ticks(1, major)
      .filter((y) => pixel(y)[1] > 8 && pixel(y)[1] < state.size[1] - 20)
      .map((y) => text("tick.start", [4, pixel(y)[1]], figures(y, 6))),
  );
}

/**
 * Whether an input error is about this part of the case.
 * @param {string} id
 */
export function isFaulty(id) {
  return problems().some(({ path }) => `${idOf(path)}/`.startsWith(`${id}/`));
}

/**
 * The mark of an input error. It has a shape of its own, and does not rest on its colour.
 * @param {Point} at
 */
export function faultMark([x, y]) {
  return h(
    "g.fault",
    { transform: `translate(${x} ${y})` },
    h("path", { d: "M0 -11L11 8H-11Z" }),
    text("sign", [0, 2], "!"),
  );
}

/**
 * @param {Camera} view
 * @param {Typed} data
 */
export function concrete(view, data, editable = false) {
  const shapes = shapesOf(data);
  /** @type {(shape: Shape) => Child} */
  const thickness = ({ role, ring, path }) => {
    const value = numberOf(valueAt(data, [...path.slice(0, -1), "thickness"]));
    if (role !== "region" || !(value > 0) || !editable) return null;
    return text(
      "note",
      toScreen(view, plane.between(...plane.boundsOf(ring))),
      `t = ${figures(value)}`,
    );
  };
  return h(
    "g",
    null,
    area("concrete", view, ringsOf(data)),
    shapes.map((shape) => [
      (editable || shape.role === "region") &&
        area(
          `shape.${shape.role}`,
          view,
          [shape.ring],
          editable ? pickable(shape.id, isFaulty(shape.id) ? "faulty" : "") : {},
        ),
      thickness(shape),
    ]),
    !editable && shapes.some(({ role }) => role === "region") && air(view, data),
    editable &&
      shapes
        .filter(({ id }) => isFaulty(id))
        .map(({ ring }) => faultMark(toScreen(view, plane.between(...plane.boundsOf(ring))))),
  );
}

/**
 * Covers the parts of regions that lie outside the concrete, and so stand for nothing.
 * @type {(view: Camera, data: Typed) => Child}
 */
function air(view, data) {
  const [low, high] = plane.boundsOf(shapesOf(data).flatMap(({ ring }) => ring));
  const [[left, bottom], [right, top]] = [-2, 2].map((pixels, i) =>
    plane.step(i ? high : low, [1, 1], pixels / view.scale),
  );
  /** @type {Ring} */
  const box = [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
  return [area("air", view, [box, ...ringsOf(data)]), area("edge", view, ringsOf(data))];
}

/**
 * The overall sizes of the selected shape, or else of the outline.
 * @param {Camera} view
 * @param {Typed} data
 */
export function dimensions(view, data) {
  const shapes = shapesOf(data);
  const shape = shapes.find(({ id }) => state.selection.includes(id)) ?? shapes[0];
  if (!shape) return null;
  return boxDimensions(view, plane.boundsOf(shape.ring), shape.role === "outline" ? 72 : 18);
}

/**
 * @param {Camera} view
 * @param {[Point, Point]} bounds
 * @param {number} gap in pixels
 */
export function boxDimensions(view, [low, high], gap, system = units()) {
  const [[left, bottom], [right, top]] = [toScreen(view, low), toScreen(view, high)];
  const [x, y] = [right + gap, bottom + gap];
  /** @type {(a: Point, b: Point) => VNode} */
  const rule = (a, b) => {
    const slashes = [a, b].map((end) => trace([plane.add(end, [-4, 4]), plane.add(end, [4, -4])]));
    return h("path.rule", { d: trace([a, b]) + slashes.join("") });
  };
  const middle = (top + bottom) / 2;
  return h(
    "g.dimension",
    null,
    rule([left, y], [right, y]),
    text("note", [(left + right) / 2, y + 11], quantity(high[0] - low[0], "length", system)),
    rule([x, top], [x, bottom]),
    text("note", [x + 11, middle], quantity(high[1] - low[1], "length", system), {
      transform: `rotate(-90 ${x + 11} ${middle})`,
    }),
  );
}

/**
 * @param {string} id
 * @param {string} name
 * @param {Point} at
 */
export function handle(id, name, at) {
  const props = { "data-pick": id, "data-handle": name };
  if (name.startsWith("side")) return dot("handle", at, 4.5, props);
  return h("rect.handle", { x: at[0] - 5, y: at[1] - 5, width: 10, height: 10, ...props });
}

/**
 * @param {Camera} view
 * @param {Typed} data
 */
export function shapeHandles(view, data) {
  const shape = shapesOf(data).find(({ id, locked }) => state.selection.includes(id) && !locked);
  if (!shape) return null;
  const corners = shape.ring.map((corner) => toScreen(view, corner));
  if (shape.form === "circle") return handle(shape.id, "radius", corners[0]);
  if (corners.length > MOST_HANDLES) return null;
  return plane
    .sidesOf(corners)
    .map(([a, b], i) => [
      line("reach", [a, b], { "data-pick": shape.id, "data-handle": `side:${i}` }),
      plane.distance(a, b) > 36 && handle(shape.id, `side:${i}`, plane.between(a, b)),
    ])
    .concat(corners.map((corner, i) => [handle(shape.id, `corner:${i}`, corner)]));
}
