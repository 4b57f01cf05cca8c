// Points, lines and rings, for drawing and for the pointer. No result depends on them.

/** @type {(a: Point, b: Point) => Point} */
export const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
/** @type {(a: Point, b: Point) => Point} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
/** @type {(a: Point, factor: number) => Point} */
export const times = (a, factor) => [a[0] * factor, a[1] * factor];
/** @type {(from: Point, direction: Point, length: number) => Point} */
export const step = (from, direction, length) => add(from, times(direction, length));
/** @type {(a: Point, b: Point) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
/** @type {(a: Point, b: Point) => number} */
export const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
/** @type {(a: Point) => number} */
export const size = (a) => Math.sqrt(dot(a, a));
/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => size(minus(a, b));
/** @type {(a: Point) => Point} */
export const unit = (a) => times(a, 1 / (size(a) || 1));
/** @type {(a: Point) => Point} */
export const leftOf = (a) => [-a[1], a[0]];
/** @type {(a: Point, b: Point, share?: number) => Point} */
export const between = (a, b, share = 0.5) => step(a, minus(b, a), share);

/**
 * The nearest point of the endless line through `a` and `b`.
 * @type {(point: Point, line: [Point, Point]) => Point}
 */
export function ontoLine(point, [a, b]) {
  const along = unit(minus(b, a));
  return step(a, along, dot(minus(point, a), along));
}

/**
 * The nearest point of a segment that is at least `margin` from its ends, if it is that long.
 * @type {(point: Point, segment: [Point, Point], margin?: number) => Point}
 */
export function ontoSegment(point, [a, b], margin = 0) {
  const length = distance(a, b);
  const along = unit(minus(b, a));
  const room = 2 * margin <= length ? margin : 0;
  return step(a, along, Math.min(Math.max(dot(minus(point, a), along), room), length - room));
}

/**
 * Where two endless lines meet; null if they are about parallel.
 * @type {(first: [Point, Point], second: [Point, Point]) => Point | null}
 */
export function meeting([a, b], [c, d]) {
  const [first, second] = [unit(minus(b, a)), unit(minus(d, c))];
  const slant = cross(first, second);
  return Math.abs(slant) < 0.02 ? null : step(a, first, cross(minus(c, a), second) / slant);
}

/** @type {(ring: Ring) => [Point, Point][]} */
export function sidesOf(ring) {
  return ring.map((corner, i) => [corner, ring[(i + 1) % ring.length]]);
}

/** @type {(ring: Ring) => boolean} */
export function isAnticlockwise(ring) {
  return sidesOf(ring).reduce((area, [a, b]) => area + cross(a, b), 0) > 0;
}

/**
 * The lower left and the upper right corner.
 * @type {(points: Point[]) => [Point, Point]}
 */
export function boundsOf(points) {
  const [xs, ys] = [points.map((point) => point[0]), points.map((point) => point[1])];
  return [
    [Math.min(...xs), Math.min(...ys)],
    [Math.max(...xs), Math.max(...ys)],
  ];
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} cost
 * @returns {T | undefined}
 */
export function least(items, cost) {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}
