// What the pointer and the arrow keys do to the member.

import { tidy } from "../core/numbers.js";
import { idOf, valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { drag, edit, say, state, update } from "../core/state.js";
import { camera } from "../draw/camera.js";
import { contactsOf, facesOf, nearestFace, shapesOf } from "../model/member.js";
import * as edits from "../model/member-edits.js";
import { reveal } from "../panels/reveal.js";
import { memberTargets, NEAR, snapped } from "./snap.js";

const ON_FACE = 25; // pixels: a load that is put further inside than this acts within the concrete

/**
 * Where the tool in hand would put a point.
 * @param {Point} point
 * @param {boolean} free
 */
export function memberSnap(point, free) {
  const targets = memberTargets(state.data);
  if (state.tool !== "support" && state.tool !== "load") return snapped(point, targets, { free });
  const anchor = state.sketch.length ? plane.between(state.sketch[0], point, 0.5) : point;
  const face = faceFor(anchor);
  const snap = snapped(point, targets, { free, rail: face });
  return face ? { ...snap, point: plane.ontoSegment(snap.point, face) } : snap;
}

/**
 * The face on which a new load or support would bear; none for a load well inside the concrete.
 * @param {Point} point
 */
function faceFor(point) {
  const face = nearestFace(facesOf(state.data), point);
  if (!face || state.tool === "support") return face;
  const inward = plane.leftOf(plane.unit(plane.minus(face[1], face[0])));
  return plane.dot(plane.minus(point, face[0]), inward) * camera().scale > ON_FACE
    ? undefined
    : face;
}

/**
 * @param {Point} point
 * @param {{id: string, handle: string, free: boolean}} pick
 * @returns {Gesture | null}
 */
export function memberGesture(point, { id, handle, free }) {
  if (state.tool === "support" || state.tool === "load") return newContact(state.tool, point, free);
  if (state.tool !== "select") return newShape(point, free);
  const shape = shapesOf(state.data).find((each) => each.id === id);
  const contact = contactsOf(state.data).find((each) => each.id === id);
  if (contact) return movedContact(contact, point, handle);
  // A drag on the body of the member pans, since the whole outline is seldom meant to move.
  if (!shape || shape.locked || (shape.role === "outline" && !handle)) return null;
  return movedShape(shape, point, handle);
}

/** @param {(data: Typed) => Path} add */
function finish(add) {
  /** @type {Path} */
  let path = [];
  edit((data) => {
    path = add(data);
  });
  update({ tool: "select", sketch: [], snap: null, selection: [idOf(path)] });
  reveal(path, false);
}

/**
 * A rectangle or a circle takes a drag or two clicks, and a polygon a click for each corner.
 * @param {Point} point
 * @param {boolean} free
 * @returns {Gesture}
 */
function newShape(point, free) {
  const start = memberSnap(point, free).point;
  const isFirst = !state.sketch.length;
  if (isFirst) update({ sketch: [start] });
  return {
    move: (to, isFree) => update({ snap: memberSnap(to, isFree) }),
    end(_, dragged) {
      const last = (dragged && state.snap?.point) || start;
      /** @type {(other: Point | undefined) => boolean} */
      const isAt = (other) => Boolean(other && plane.distance(last, other) * camera().scale < NEAR);
      if (isFirst && !dragged) return;
      if (state.shapeForm !== "polygon") closeSketch([state.sketch[0], last]);
      else if (isAt(state.sketch[0]) || isAt(state.sketch.at(-1))) closeSketch();
      else update({ sketch: [...state.sketch, last] });
    },
  };
}

export function closeSketch(points = state.sketch) {
  const sides = plane.minus(...plane.boundsOf(points)).map(Math.abs);
  const isCircle = state.shapeForm === "circle";
  const enough = state.shapeForm !== "polygon" || points.length > 2;
  if (!enough || !(isCircle ? Math.max(...sides) : Math.min(...sides))) return;
  finish((data) => edits.addShape(data, state.tool, edits.shapeFrom(state.shapeForm, points)));
}

/**
 * A click makes a plate, and a drag a line load or a fixed edge.
 * @param {Contact["table"]} table
 * @param {Point} point
 * @param {boolean} free
 * @returns {Gesture | null}
 */
function newContact(table, point, free) {
  if (!facesOf(state.data).length) {
    say("Draw the outline first.");
    return null;
  }
  const start = memberSnap(point, free).point;
  return {
    move: (to, isFree) => update({ sketch: [start], snap: memberSnap(to, isFree) }),
    end(_, dragged) {
      const last = (dragged && state.snap?.point) || start;
      const isStretch = plane.distance(start, last) * camera().scale > NEAR;
      const face = faceFor(isStretch ? plane.between(start, last) : point);
      const margin = isStretch ? 0 : edits.usualPlate(state.data) / 2;
      const points = (isStretch ? [start, last] : [start]).map((each) =>
        face ? plane.ontoSegment(each, face, margin) : each,
      );
      finish((data) => edits.addContact(data, table, points, !face));
    },
  };
}

/**
 * @param {Shape} shape
 * @param {Point} from
 * @param {string} handle "corner:2", "side:0", "radius", or none for the whole shape
 * @returns {Gesture}
 */
function movedShape(shape, from, handle) {
  const targets = memberTargets(state.data, shape.id);
  const [part, number] = [handle.split(":")[0], Number(handle.split(":")[1])];
  const next = (number + 1) % shape.ring.length;
  const centre = plane.between(...plane.boundsOf(shape.ring));
  const corners = { corner: [number], side: [number, next] }[part] ?? [...shape.ring.keys()];
  const anchor = shape.form === "circle" && !part ? centre : shape.ring[corners[0]];
  const square = part === "side" ? plane.leftOf(plane.minus(shape.ring[next], anchor)) : null;
  /** @type {[Point, Point] | null} */
  const rail = square
    ? [anchor, plane.add(anchor, square)]
    : part === "radius"
      ? [centre, anchor]
      : null;
  return {
    move(to, free) {
      const snap = snapped(plane.add(anchor, plane.minus(to, from)), targets, { free, rail });
      state.snap = snap;
      drag((data) => {
        if (part === "radius")
          valueAt(data, shape.path).diameter = tidy(2 * plane.distance(centre, snap.point));
        else edits.moveCorners(data, shape, corners, plane.minus(snap.point, anchor));
      });
    },
  };
}

/**
 * A plate slides along the faces, and a stretch along its own.
 * @param {Contact} contact
 * @param {Point} from
 * @param {string} handle "end:0", "end:1", or none for the whole
 * @returns {Gesture}
 */
function movedContact(contact, from, handle) {
  const targets = memberTargets(state.data, contact.id);
  const faces = contact.entry.inside ? [] : facesOf(state.data);
  const anchor = contact.isPlate ? contact.centre : contact.ends[Number(handle.split(":")[1] ?? 0)];
  const margin = contact.isPlate ? plane.distance(...contact.ends) / 2 : 0;
  return {
    move(to, free) {
      const wanted = plane.add(anchor, plane.minus(to, from));
      const face = nearestFace(faces, contact.isPlate ? wanted : contact.centre);
      const snap = snapped(wanted, targets, { free, rail: face });
      const point = face ? plane.ontoSegment(snap.point, face, margin) : snap.point;
      state.snap = { ...snap, point };
      /** @type {(old: Point) => Point} */
      const placed = (old) =>
        handle && plane.distance(old, anchor) > 1e-6
          ? old
          : plane.add(old, plane.minus(point, anchor));
      drag((data) => edits.moveContact(data, contact, placed));
    },
  };
}

/**
 * A double click on a side of the selected shape gives it a corner there.
 * @param {Point} point
 * @param {{id: string, handle: string}} pick
 */
export function addCornerAt(point, { id, handle }) {
  const shape = shapesOf(state.data).find((each) => each.id === id);
  if (!shape || !handle.startsWith("side")) return;
  const side = Number(handle.split(":")[1]);
  const snap = snapped(point, [], { rail: plane.sidesOf(shape.ring)[side] });
  edit((data) => edits.addCorner(data, shape, side, snap.point));
}

/**
 * Returns whether anything is selected that can move.
 * @param {Point} move
 */
export function nudgeMember(move) {
  const [id] = state.selection;
  const shape = shapesOf(state.data).find((each) => each.id === id && !each.locked);
  const contact = contactsOf(state.data).find((each) => each.id === id);
  if (shape) edit((data) => edits.moveCorners(data, shape, [...shape.ring.keys()], move));
  if (contact) {
    const along = plane.leftOf(contact.normal);
    const slide = contact.entry.inside ? move : plane.times(along, plane.dot(move, along));
    edit((data) => edits.moveContact(data, contact, (point) => plane.add(point, slide)));
  }
  return Boolean(shape ?? contact);
}
