// The marks of which every view is made. Points here are in pixels.

import { h } from "../core/dom.js";
import * as plane from "../core/plane.js";
import { state } from "../core/state.js";
import { toScreen } from "./camera.js";

/** @typedef {Record<string, unknown>} Props */

const LETTER = 6.6; // pixels: the mean width of a character of a label
const LINE = 14;

/** @param {Point[]} points */
export function trace(points) {
  return `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

/** @type {(classes: string, points: Point[], props?: Props) => VNode} */
export const line = (classes, points, props) =>
  h(`path.${classes}`, { d: trace(points), ...props });

/** @type {(classes: string, view: Camera, rings: Ring[], props?: Props) => VNode} */
export function area(classes, view, rings, props) {
  const d = rings.map((ring) => `${trace(ring.map((point) => toScreen(view, point)))}Z`).join("");
  return h(`path.${classes}`, { d, ...props });
}

/** @type {(classes: string, at: Point, radius: number, props?: Props) => VNode} */
export const dot = (classes, [cx, cy], r, props) => h(`circle.${classes}`, { cx, cy, r, ...props });

/** @type {(classes: string, at: Point, words: string, props?: Props) => VNode} */
export const text = (classes, [x, y], words, props) =>
  h(`text.${classes}`, { x, y, ...props }, words);

/** @type {(tail: Point, tip: Point, head?: number) => VNode[]} */
export function arrow(tail, tip, head = 9) {
  const along = plane.unit(plane.minus(tip, tail));
  const neck = plane.step(tip, along, -head);
  const barbs = [1, -1].map((side) => plane.step(neck, plane.leftOf(along), 0.4 * head * side));
  return [line("shaft", [tail, neck]), line("head", [tip, ...barbs])];
}

/**
 * A direction of the member's, as it runs on the screen.
 * @type {(direction: Point) => Point}
 */
export const flipped = ([x, y]) => [x, -y];

/**
 * What makes a mark one that the pointer can pick.
 * @param {string} id
 * @returns {Props}
 */
export function pickable(id, extra = "") {
  return {
    "data-pick": id,
    class: `${state.selection.includes(id) ? "selected" : ""} ${extra}`.trim(),
  };
}

/**
 * Where the middle of some lines of text goes, so that they stand clear of a point on one side.
 * @param {Point} point
 * @param {Point} side a unit vector
 * @param {string[]} lines
 * @returns {Point[]} the middle of each line
 */
export function beside(point, side, lines) {
  const half = [
    (LETTER * Math.max(...lines.map((words) => words.length))) / 2,
    (LINE * lines.length) / 2,
  ];
  const reach = Math.min(half[0] / Math.abs(side[0]), half[1] / Math.abs(side[1])) + 4;
  const [x, y] = plane.step(point, side, reach);
  return lines.map((_, i) => [x, y + LINE * (i + 0.5) - half[1]]);
}

/** Places labels where they cover no earlier one. */
export class Labels {
  /** @type {Point[]} Points along all that has been placed. */
  taken = [];

  /** @param {[Point, Point][]} [lines] that a label keeps clear of, where it can */
  constructor(lines = []) {
    this.lines = lines;
  }

  /** @param {Point} point */
  isFree([x, y]) {
    return this.taken.every((other) => (other[0] - x) ** 2 + (other[1] - y) ** 2 > (LINE - 1) ** 2);
  }

  /**
   * Takes the first free place. Unless `always`, a label that has none is left out.
   * @param {string} classes
   * @param {string} words
   * @param {Point[]} places
   * @param {{along?: Point, always?: boolean, props?: Props}} [options]
   */
  put(classes, words, places, { along = [1, 0], always = false, props } = {}) {
    const count = Math.ceil(words.length / 1.5);
    /** @type {(middle: Point) => Point[]} */
    const covered = (middle) =>
      Array.from({ length: count }, (_, i) =>
        plane.step(middle, along, 1.5 * LETTER * (i - (count - 1) / 2)),
      );
    const [low, high] = plane.boundsOf(places);
    const reach = (LETTER * words.length) / 2 + LINE;
    const near = this.lines.filter(([a, b]) =>
      [0, 1].every(
        (i) => Math.min(a[i], b[i]) < high[i] + reach && Math.max(a[i], b[i]) > low[i] - reach,
      ),
    );
    /** @type {(point: Point) => boolean} */
    const isClear = (point) =>
      near.every((ends) => plane.distance(point, plane.ontoSegment(point, ends)) > LINE / 2);
    const isRoomy = (/** @type {Point} */ middle) =>
      covered(middle).every((point) => this.isFree(point));
    const place =
      places.find((middle) => covered(middle).every(isClear) && isRoomy(middle)) ??
      places.find(isRoomy) ??
      (always ? places[0] : null);
    if (!place) return null;
    this.taken.push(...covered(place));
    const turn = Math.abs(along[0]) < 1e-3 ? -90 : (Math.atan(along[1] / along[0]) * 180) / Math.PI;
    return text(classes, place, words, {
      transform: `rotate(${turn} ${place[0]} ${place[1]})`,
      ...props,
    });
  }

  /**
   * Beside a line, and turned to run along it.
   * @param {string} classes
   * @param {string} words
   * @param {[Point, Point]} ends
   * @param {{offset?: number, always?: boolean, props?: Props}} [options]
   */
  along(classes, words, [a, b], { offset = 10, always = false, props } = {}) {
    if (!always && plane.distance(a, b) < LETTER * words.length + 6) return null;
    const along = plane.unit(plane.minus(b, a));
    const up = plane.times(
      plane.leftOf(along),
      along[0] > 1e-3 || (along[0] > -1e-3 && along[1] < 0) ? -1 : 1,
    );
    const places = [offset, offset + LINE].flatMap((gap) =>
      [0.5, 0.35, 0.65, 0.22, 0.78].flatMap((share) =>
        [gap, -gap].map((shift) => plane.step(plane.between(a, b, share), up, shift)),
      ),
    );
    return this.put(classes, words, places, { along, always, props });
  }
}
