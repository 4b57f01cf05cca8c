// Between the member's coordinates and pixels: fitting, panning, zooming and the grid's step.

import { verdict } from "../core/answers.js";
import * as plane from "../core/plane.js";
import { shown, state, units, update } from "../core/state.js";
import { extentOf } from "../model/member.js";

export const GRID_STEPS = {
  SI: [1, 5, 10, 25, 50, 100, 250, 500, 1000, 5000, 25000],
  US: [0.125, 0.25, 0.5, 1, 2, 6, 12, 24, 60, 240, 1200],
};
const FINEST_GRID = 5.5; // pixels
/** @type {Record<Units, [Point, Point]>} */
const BLANK = {
  SI: [
    [0, 0],
    [7000, 3500],
  ],
  US: [
    [0, 0],
    [276, 138],
  ],
};

/**
 * @param {[Point, Point]} bounds
 * @param {Point} size in pixels
 * @param {Point} margin in pixels, on each side
 * @returns {Camera}
 */
export function fitted([low, high], size, margin) {
  const [width, height] = plane.minus(high, low);
  const room = size.map((length, axis) => Math.max(length - 2 * margin[axis], length / 3));
  const scale = Math.min(room[0] / (width || 1), room[1] / (height || 1));
  const [x, y] = plane.between(low, high);
  return { x: size[0] / 2 - x * scale, y: size[1] / 2 + y * scale, scale };
}

/** Of the member and, in the view of the cage, of the starter bars that stand out of it. */
export function extentOnShow() {
  const concrete = extentOf(shown()) ?? BLANK[units()];
  const bars = state.view === "cage" && verdict()?.extent;
  return bars ? plane.boundsOf([...concrete, ...bars]) : concrete;
}

export function camera() {
  return state.camera ?? fitted(extentOnShow(), state.size, [105, 110]);
}

/** @type {(view: Camera, point: Point) => Point} */
export const toScreen = (view, [x, y]) => [view.x + x * view.scale, view.y - y * view.scale];

/** @type {(view: Camera, pixel: Point) => Point} */
export const toWorld = (view, [x, y]) => [(x - view.x) / view.scale, (view.y - y) / view.scale];

/** @param {Point} move in pixels */
export function pan([right, down]) {
  const { x, y, scale } = camera();
  update({ camera: { x: x + right, y: y + down, scale } });
}

/**
 * @param {number} factor
 * @param {Point} [about] the pixel that stays where it is
 */
export function zoom(factor, about = plane.times(state.size, 0.5)) {
  const old = camera();
  const scale = Math.min(Math.max(old.scale * factor, 1e-4), 1e3);
  const [x, y] = plane.between(about, [old.x, old.y], scale / old.scale);
  update({ camera: { x, y, scale } });
}

export function fit() {
  update({ camera: null });
}

/**
 * The finest round length that is at least so many pixels long.
 */
export function roundLength(pixels = FINEST_GRID, view = camera()) {
  const steps = GRID_STEPS[units()];
  return steps.find((step) => step * view.scale >= pixels) ?? pixels / view.scale;
}

/** The step to which points snap, and by which arrow keys move them. */
export function gridStep() {
  return Number(state.grid) || roundLength();
}
