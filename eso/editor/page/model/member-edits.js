// Changes to the member. Each is given a copy of the case, and changes it in place.

import { numberOf, pointOf, retyped, tidy } from "../core/numbers.js";
import { append, entriesAt, listAt, setAt, valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { units } from "../core/state.js";
import * as member from "./member.js";

/** What a new entry starts with, until the user types its own values. */
const USUAL = {
  SI: { extent: [6000, 3000], round: 50, force: 500, intensity: 50 },
  US: { extent: [240, 120], round: 2, force: 100, intensity: 4 },
};

/**
 * A shape of that form, from the two ends of a drag or from a polygon's corners.
 * @param {Shape["form"]} form
 * @param {Point[]} points
 */
export function shapeFrom(form, points) {
  if (form === "polygon") return { points: points.map((point) => point.map(tidy)) };
  if (form === "circle") {
    return {
      centre: points[0].map(tidy),
      diameter: tidy(2 * plane.distance(points[0], points[1])),
    };
  }
  const [low, high] = plane.boundsOf(points);
  return { x: [low[0], high[0]].map(tidy), y: [low[1], high[1]].map(tidy) };
}

/**
 * A shape of another form that fills about the same place.
 * @param {Typed} shape
 * @param {Shape["form"]} form
 */
export function reformed(shape, form) {
  const ring = member.ringOf(shape) ?? [[0, 0], /** @type {Point} */ (USUAL[units()].extent)];
  const [low, high] = plane.boundsOf(ring);
  const box = shapeFrom("rectangle", [low, high]);
  if (form === "polygon") return shapeFrom(form, member.ringOf(box) ?? []);
  if (form === "rectangle") return box;
  const diameter = tidy(Math.min(...plane.minus(high, low)));
  return { centre: plane.between(low, high).map(tidy), diameter };
}

/**
 * Returns the path of the new entry.
 * @param {Typed} data
 * @param {string} role
 * @param {Typed} [shape] by default, a rectangle in the middle of the member
 */
export function addShape(data, role, shape = usualShape(data, role)) {
  if (role === "opening") return append(data, member.OPENINGS, shape);
  if (role === "region") {
    const thickness = 2 * numberOf(data.geometry?.thickness) || undefined;
    return append(data, member.REGIONS, { shape, thickness });
  }
  setAt(data, ["geometry", "dxf"], undefined);
  setAt(data, member.OUTLINE, shape);
  return member.OUTLINE;
}

/**
 * @param {Typed} data
 * @param {string} role
 */
function usualShape(data, role) {
  const [low, high] = extent(data);
  const shares = role === "outline" ? [0, 1] : [0.4, 0.6];
  return shapeFrom(
    "rectangle",
    shares.map((share) => rounded(plane.between(low, high, share))),
  );
}

/**
 * @param {Typed} data
 * @returns {[Point, Point]}
 */
function extent(data) {
  return member.extentOf(data) ?? [[0, 0], /** @type {Point} */ (USUAL[units()].extent)];
}

/** @type {(point: Point) => Point} */
function rounded([x, y]) {
  const { round } = USUAL[units()];
  return [Math.round(x / round) * round, Math.round(y / round) * round];
}

/** @param {Typed} data */
export function usualPlate(data) {
  const [low, high] = extent(data);
  return Math.max(rounded([plane.distance(low, high) / 20, 0])[0], 2 * USUAL[units()].round);
}

/**
 * Adds a plate at one point, or a stretch between two. Returns its path.
 * @param {Typed} data
 * @param {Contact["table"]} table
 * @param {Point[]} [points] by default, where such a plate usually is
 */
export function addContact(data, table, points = [usualPlace(data, table)], inside = false) {
  const [first, second] = points.map((point) => point.map(tidy));
  const place = second ? { from: first, to: second } : { at: first, plate: usualPlate(data) };
  if (table === "support") {
    const pinned = listAt(data, [table]).some((support) => support?.fix === "xy");
    return append(data, [table], { ...place, fix: pinned && !second ? "y" : "xy" });
  }
  const { force, intensity } = USUAL[units()];
  /** @type {Typed} */
  const load = { ...place, ...(second ? { intensity: [0, -intensity] } : { force: [0, -force] }) };
  if (inside) load.inside = true;
  if (data.combinations) load.case = member.loadCasesOf(data).at(-1) ?? "dead";
  return append(data, [table], load);
}

/**
 * @param {Typed} data
 * @param {Contact["table"]} table
 * @returns {Point}
 */
function usualPlace(data, table) {
  const [low, high] = extent(data);
  const plate = usualPlate(data);
  const middle = rounded(plane.between(low, high))[0];
  const x = [low[0] + plate, high[0] - plate][listAt(data, [table]).length] ?? middle;
  /** @type {Point} */
  const wanted = table === "load" ? [middle, high[1]] : [x, low[1]];
  const face = member.nearestFace(member.facesOf(data), wanted);
  return face ? plane.ontoSegment(wanted, face, plate / 2) : wanted;
}

/**
 * Turns a load or a support into a "plate", a "stretch" or a "section", in the same place.
 * @param {Typed} data
 * @param {Path} path
 * @param {string} form
 */
export function reformContact(data, path, form) {
  const { at, plate, from, to, force, intensity, ...rest } = valueAt(data, path);
  const old = member.contactsOf(data).find(({ id }) => id === path.join("/"));
  const centre = old?.centre ?? usualPlace(data, path[0] === "load" ? "load" : "support");
  const face = rest.inside ? null : member.nearestFace(member.facesOf(data), centre);
  const ends = (old?.isPlate === false ? old.ends : (face ?? old?.ends)) ?? [centre, centre];
  const place =
    form === "plate"
      ? { at: centre.map(tidy), plate: usualPlate(data) }
      : { from: from ?? ends[0].map(tidy), to: to ?? ends[1].map(tidy) };
  const usual = USUAL[units()];
  const size =
    form === "stretch"
      ? { intensity: [0, -usual.intensity] }
      : { force: force ?? [0, -usual.force] };
  setAt(data, path, { ...place, ...(path[0] === "load" ? size : {}), ...rest });
}

/**
 * Removes an entry. A truss names loads and supports by their numbers, which then change.
 * @param {Typed} data
 * @param {Path} path
 */
export function removeEntry(data, path) {
  setAt(data, path, undefined);
  if (path.length !== 2 || !["load", "support"].includes(String(path[0]))) return;
  const [shares, number] = [["truss", `${path[0]}s`], Number(path[1]) + 1];
  const kept = entriesAt(data, shares)
    .filter(([key]) => Number(key) !== number)
    .map(([key, nodes]) => [Number(key) > number ? Number(key) - 1 : key, nodes]);
  if (data.truss) setAt(data, shares, kept.length ? Object.fromEntries(kept) : undefined);
}

/**
 * Moves some corners of a shape. Whatever bears on its sides stays on them.
 * @param {Typed} data
 * @param {Shape} shape
 * @param {number[]} corners
 * @param {Point} move
 */
export function moveCorners(data, shape, corners, move) {
  const held = valueAt(data, shape.path);
  const ring = shape.ring.map((point, i) => (corners.includes(i) ? plane.add(point, move) : point));
  if (shape.form === "circle")
    held.centre = retyped(held.centre, plane.between(...plane.boundsOf(ring)));
  else if (shape.form === "polygon")
    held.points = ring.map((point, i) => retyped(held.points[i], point));
  else {
    /** @type {(axis: number, ...either: number[]) => number} */
    const side = (axis, ...either) =>
      ring[either.find((i) => corners.includes(i)) ?? either[0]][axis];
    const isSide = corners.length === 2;
    const along = isSide ? corners[0] % 2 : -1; // the axis along which a side would only slide
    if (along !== 0) held.x = retyped(held.x, [side(0, 0, 3), side(0, 1, 2)]);
    if (along !== 1) held.y = retyped(held.y, [side(1, 0, 1), side(1, 2, 3)]);
  }
  const whole = corners.length === shape.ring.length;
  if (shape.role !== "region") carryContacts(data, shape.ring, member.ringOf(held), whole && move);
}

/**
 * @param {Typed} data
 * @param {Ring} before
 * @param {Ring | null} after
 * @param {Point | false} move of the whole shape
 */
function carryContacts(data, before, after, move) {
  if (!after) return;
  const [oldSides, newSides] = [before, after].map(plane.sidesOf);
  const near = 1e-4 * plane.distance(...plane.boundsOf(before));
  for (const entry of [...listAt(data, ["support"]), ...listAt(data, ["load"])]) {
    for (const key of entry?.inside ? [] : ["at", "from", "to"]) {
      const point = pointOf(entry?.[key]);
      if (!point) continue;
      const side = oldSides.findIndex(
        (s) => plane.distance(point, plane.ontoSegment(point, s)) < near,
      );
      const corner = before.findIndex((other) => plane.distance(point, other) < near);
      if (side < 0) continue;
      const margin = (numberOf(entry.plate) || 0) / 2;
      const onSide = corner < 0 ? plane.ontoSegment(point, newSides[side], margin) : after[corner];
      entry[key] = retyped(entry[key], move ? plane.add(point, move) : onSide);
    }
  }
}

/**
 * Adds a corner on a side. A rectangle becomes a polygon.
 * @param {Typed} data
 * @param {Shape} shape
 * @param {number} side
 * @param {Point} point
 */
export function addCorner(data, shape, side, point) {
  const points = valueAt(data, shape.path).points ?? shape.ring;
  setAt(data, shape.path, { points: points.toSpliced(side + 1, 0, point.map(tidy)) });
}

/**
 * Gives new places to the points of a load or a support, and of those that share its place.
 * @param {Typed} data
 * @param {Contact} contact
 * @param {(point: Point) => Point} placed
 */
export function moveContact(data, contact, placed) {
  for (const { entry } of member.companionsOf(member.contactsOf(data), contact)) {
    for (const key of ["at", "from", "to"]) {
      const point = pointOf(entry[key]);
      if (point) entry[key] = retyped(entry[key], placed(point));
    }
  }
}

/**
 * @param {Typed} data
 * @param {Contact} contact
 */
export function putOnFace(data, contact) {
  const face = member.nearestFace(member.facesOf(data), contact.centre);
  const margin = contact.isPlate ? plane.distance(...contact.ends) / 2 : 0;
  if (face) moveContact(data, contact, (point) => plane.ontoSegment(point, face, margin));
}
