// The member's shapes, supports and loads as numbers, as far as they can be read.

import { reading } from "../core/answers.js";
import { numberOf, pointOf } from "../core/numbers.js";
import { idOf, listAt, valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { shown, state } from "../core/state.js";

const CIRCLE_SIDES = 64;
export const OUTLINE = ["geometry", "outline"];
export const OPENINGS = ["geometry", "openings"];
export const REGIONS = ["geometry", "region"];

/**
 * @param {Typed} shape
 * @returns {Shape["form"]}
 */
export function formOf(shape) {
  if (shape?.points !== undefined) return "polygon";
  return (shape?.centre ?? shape?.diameter) === undefined ? "rectangle" : "circle";
}

/**
 * A rectangle's corners start at its first x and y.
 * @param {Typed} shape
 * @returns {Ring | null}
 */
export function ringOf(shape) {
  if (formOf(shape) === "polygon") {
    const corners = listAt(shape, ["points"]).map((corner) => pointOf(corner));
    return corners.length > 2 && corners.every((corner) => corner !== null) ? corners : null;
  }
  if (formOf(shape) === "circle") {
    const [centre, radius] = [pointOf(shape.centre), numberOf(shape.diameter) / 2];
    if (!centre || !(radius > 0)) return null;
    return Array.from({ length: CIRCLE_SIDES }, (_, i) => {
      const angle = (2 * Math.PI * i) / CIRCLE_SIDES;
      return plane.step(centre, [Math.cos(angle), Math.sin(angle)], radius);
    });
  }
  const [x, y] = [pointOf(shape?.x), pointOf(shape?.y)];
  if (!x || !y) return null;
  return [
    [x[0], y[0]],
    [x[1], y[0]],
    [x[1], y[1]],
    [x[0], y[1]],
  ];
}

/**
 * The outline, then the regions, then the openings. Those from a linked drawing are locked.
 * @param {Typed} data
 * @returns {Shape[]}
 */
export function shapesOf(data) {
  /** @type {Shape[]} */
  const shapes = [];
  /** @type {(role: Shape["role"], path: Path, linked?: Typed) => void} */
  const take = (role, path, linked) => {
    const shape = linked ?? valueAt(data, path);
    const ring = ringOf(shape);
    const id = idOf(role === "region" ? path.slice(0, -1) : path);
    if (ring) shapes.push({ role, path, id, ring, form: formOf(shape), locked: Boolean(linked) });
  };
  const drawing = data.geometry?.dxf ? state.reading?.drawing : null;
  take("outline", OUTLINE, drawing?.outline);
  for (const i of listAt(data, REGIONS).keys()) take("region", [...REGIONS, i, "shape"]);
  const own = listAt(data, OPENINGS).length;
  for (let i = 0; i < Math.max(own, drawing?.openings.length ?? 0); i++) {
    take("opening", [...OPENINGS, i], i < own ? null : drawing?.openings[i]);
  }
  return shapes;
}

/**
 * The edges of the concrete, which lies on their left. Until the server has cut the openings out
 * of the outline, the shapes' own edges stand in.
 * @param {Typed} data
 * @returns {Ring[]}
 */
export function ringsOf(data) {
  const rings = data === shown() ? reading()?.rings : null;
  if (rings?.length) return rings;
  return shapesOf(data)
    .filter(({ role }) => role !== "region")
    .map(({ role, ring }) =>
      plane.isAnticlockwise(ring) === (role === "outline") ? ring : ring.toReversed(),
    );
}

/** @param {Typed} data */
export function facesOf(data) {
  return ringsOf(data)
    .flatMap(plane.sidesOf)
    .filter(([a, b]) => plane.distance(a, b) > 0);
}

/**
 * @param {[Point, Point][]} faces
 * @param {Point} point
 */
export function nearestFace(faces, point) {
  return plane.least(faces, (face) => plane.distance(point, plane.ontoSegment(point, face)));
}

/**
 * @param {Typed} data
 * @returns {Contact[]}
 */
export function contactsOf(data) {
  const faces = facesOf(data);
  return /** @type {const} */ (["support", "load"]).flatMap((table) =>
    listAt(data, [table]).flatMap((entry, index) => {
      const place = placeOf(entry, faces);
      return place
        ? [{ ...place, entry, table, index, path: [table, index], id: `${table}/${index}` }]
        : [];
    }),
  );
}

/**
 * @param {Typed} entry
 * @param {[Point, Point][]} faces
 * @returns {Pick<Contact, "isPlate" | "centre" | "ends" | "normal"> | null}
 */
function placeOf(entry, faces) {
  const [at, from, to] = [entry?.at, entry?.from, entry?.to].map((pair) => pointOf(pair));
  const centre = at ?? (from && to && plane.between(from, to));
  if (!centre) return null;
  const face = entry.inside ? null : nearestFace(faces, centre);
  /** @type {Point} */
  const normal = face ? plane.leftOf(plane.unit(plane.minus(face[1], face[0]))) : [0, -1];
  if (!at && from && to) return { isPlate: false, centre, ends: [from, to], normal };
  const half = plane.times(plane.leftOf(normal), (numberOf(entry.plate) || 0) / 2);
  return {
    isPlate: true,
    centre,
    ends: [plane.minus(centre, half), plane.add(centre, half)],
    normal,
  };
}

/**
 * The loads, or the supports, that bear in the same place as this one, itself included.
 * @param {Contact[]} contacts
 * @param {Contact} contact
 */
export function companionsOf(contacts, contact) {
  return contacts.filter(
    ({ table, isPlate, centre, ends }) =>
      table === contact.table &&
      isPlate === contact.isPlate &&
      plane.distance(centre, contact.centre) < 1e-6 &&
      (isPlate || Math.abs(plane.distance(...ends) - plane.distance(...contact.ends)) < 1e-6),
  );
}

/**
 * The corners of the rectangle round the outline, or null if there is no outline yet.
 * @param {Typed} data
 */
export function extentOf(data) {
  const outline = shapesOf(data).find(({ role }) => role === "outline");
  return outline ? plane.boundsOf(outline.ring) : null;
}

/**
 * The names of the load cases, with that of the self-weight.
 * @param {Typed} data
 * @returns {string[]}
 */
export function loadCasesOf(data) {
  const names = listAt(data, ["load"]).map((load) => load?.case);
  const weight = data.concrete?.unit_weight ? ["dead"] : [];
  return [...new Set([...weight, ...names.filter((name) => typeof name === "string")])];
}
