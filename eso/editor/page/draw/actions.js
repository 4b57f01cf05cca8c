// Supports and loads: as they were typed, or with the forces of one combination.

import { combination } from "../core/answers.js";
import { h } from "../core/dom.js";
import { numberOf, pointOf, quantity } from "../core/numbers.js";
import * as plane from "../core/plane.js";
import { state, units } from "../core/state.js";
import { companionsOf, contactsOf } from "../model/member.js";
import { toScreen } from "./camera.js";
import { faultMark, handle, isFaulty } from "./member.js";
import { arrow, beside, dot, flipped, line, pickable, text } from "./pen.js";

/**
 * @typedef {object} Style
 * @property {"typed" | "factored" | "bare"} labels
 * @property {boolean} [platesOnly] Leaves out the arrows of the loads.
 * @property {boolean} [editable]
 * @property {number} [size] of the symbols; 1 by default
 */

/**
 * @typedef {object} Place a bearing on the screen
 * @property {Point} centre
 * @property {Point[]} ends
 * @property {Point} out away from the concrete
 * @property {number} size
 */

/**
 * @param {Camera} view
 * @param {Typed} data
 * @param {Style} style
 */
export function actions(view, data, style) {
  const contacts = contactsOf(data);
  return contacts.map((contact) => {
    const group = companionsOf(contacts, contact);
    if (group[0] !== contact) return null;
    /** @type {Place} */
    const place = {
      centre: toScreen(view, contact.centre),
      ends: contact.ends.map((end) => toScreen(view, end)),
      out: flipped(plane.times(contact.normal, -1)),
      size: style.size ?? 1,
    };
    const chosen = group.find(({ id }) => state.selection.includes(id)) ?? contact;
    const faulty = style.editable && group.some(({ id }) => isFaulty(id));
    const hasHandles = style.editable && !contact.isPlate && state.selection.includes(chosen.id);
    const isBehind = contact.entry.inside && !contact.isPlate; // it would hide the truss
    return h(
      `g.${contact.table}`,
      style.editable
        ? pickable(chosen.id, faulty ? "faulty" : "")
        : isBehind
          ? { class: "behind" }
          : null,
      style.editable &&
        line(
          "reach.wide",
          place.ends.map((end) => plane.step(end, place.out, 14)),
        ),
      contact.isPlate && plate(place),
      contact.table === "support"
        ? support(contact, place, style)
        : !style.platesOnly && loads(group, place, style, units(data)),
      faulty && faultMark(plane.step(place.centre, place.out, -16)),
      hasHandles && place.ends.map((end, i) => handle(chosen.id, `end:${i}`, end)),
    );
  });
}

/** @param {Place} place */
function plate({ ends, out, size }) {
  const outer = ends.map((end) => plane.step(end, out, 5 * size)).reverse();
  return line("plate", [...ends, ...outer, ends[0]]);
}

/**
 * A pin is a triangle on the ground, a roller has wheels, and a fixed edge is hatched.
 * @param {Contact} contact
 * @param {Place} place
 * @param {Style} style
 */
function support(contact, { centre, ends, out, size }, style) {
  const along = plane.leftOf(out);
  /** @type {(across: number, depth: number) => Point} */
  const at = (across, depth) =>
    plane.step(plane.step(centre, along, across * size), out, depth * size);
  const rolls = contact.entry.fix !== "xy";
  const top = contact.isPlate ? 20 : 0;
  const ground = top + (rolls ? 6 : 0);
  const half = contact.isPlate ? 14 : plane.distance(ends[0], ends[1]) / 2 / size;
  /** @type {(gap: number) => number[]} */
  const stations = (gap) => {
    const count = Math.min(Math.max(Math.round((2 * half) / gap), 2), 200);
    return Array.from({ length: count }, (_, i) => half * ((2 * i + 1) / count - 1));
  };
  const words = supportWords(contact, style);
  return [
    contact.isPlate && line("symbol", [at(0, 5), at(10, top), at(-10, top), at(0, 5)]),
    rolls && stations(13).map((across) => dot("symbol", at(across, top + 3), 3 * size)),
    line("symbol", [at(-half, ground), at(half, ground)]),
    stations(7).map((across) =>
      line("hatch", [at(across + 2, ground), at(across - 3, ground + 6)]),
    ),
    beside(at(0, ground + 6), out, words).map((point, i) => text("label", point, words[i])),
  ];
}

/**
 * @param {Contact} contact
 * @param {Style} style
 */
function supportWords({ index, entry }, style) {
  if (style.labels === "bare") return [];
  if (style.labels === "typed") return [`S${index + 1}${entry.stiffness ? " spring" : ""}`];
  const [x, y] = state.reading?.forces?.reactions[index]?.[combination()] ?? [0, 0];
  const least = 1e-4 * Math.hypot(x, y) + 1e-6;
  return [
    Math.abs(y) > least ? `${y > 0 ? "↑" : "↓"} ${quantity(Math.abs(y), "force")}` : "",
    Math.abs(x) > least ? `${x > 0 ? "→" : "←"} ${quantity(Math.abs(x), "force")}` : "",
  ].filter(Boolean);
}

/**
 * The loads that share one place: an arrow for each direction, and a line of text for each load.
 * @param {Contact[]} group
 * @param {Place} place
 * @param {Style} style
 * @param {Units} system
 */
function loads(group, place, style, system) {
  const parts =
    style.labels === "factored"
      ? [factoredLoad(group)]
      : group.map((load) => typedLoad(load, system));
  const spread = !group[0].isPlate && group[0].entry.force === undefined;
  const length = (spread ? 26 : 44) * place.size;
  const width = plane.distance(place.ends[0], place.ends[1]);
  const count = Math.min(Math.max(Math.round(width / (30 * place.size)), 1), 100);
  const feet = spread
    ? Array.from({ length: count + 1 }, (_, i) =>
        plane.between(place.ends[0], place.ends[1], i / count),
      )
    : [place.centre];
  const directions = parts
    .filter(({ force }) => plane.size(force) > 0)
    .map(({ force }) => flipped(plane.unit(force)));
  const drawn = directions.map((direction) => {
    const outward = plane.dot(direction, place.out);
    const grazes = Math.abs(outward) < 0.3;
    const long = grazes && spread ? 0.7 * length : length;
    // An arrow stays outside the concrete: it pushes on the face, pulls on it, or runs along it.
    const start = grazes ? -long / 2 : outward > 0 ? 0 : -long;
    const gap = (grazes ? 13 : spread ? 1 : 6) * place.size;
    const tails = feet.map((foot) =>
      plane.step(plane.step(foot, place.out, gap), direction, start),
    );
    const tips = tails.map((tail) => plane.step(tail, direction, long));
    const far = outward > 0 ? tips : tails;
    return {
      reach: gap + (grazes ? 6 : length * Math.abs(outward)),
      aside: grazes && !spread ? { from: tips[0], side: direction } : null,
      marks: [
        style.editable && !spread && line("reach", [tails[0], tips[0]]),
        tails.map((tail, i) => arrow(tail, tips[i], (spread ? 7 : 11) * Math.sqrt(place.size))),
        spread && !grazes && line("shaft", [far[0], far[count]]),
      ],
    };
  });
  const moment = parts.find((part) => part.moment)?.moment;
  const reach = Math.max(moment ? 34 * place.size : 8, ...drawn.map((each) => each.reach));
  const labelled = style.labels === "bare" ? [] : parts.filter((part) => part.words);
  // A force along a plate is named at its tip, since a support often stands where the name would.
  const aside = drawn.every((each) => each.aside) && !moment ? drawn[0]?.aside : null;
  const { from, side } = aside ?? {
    from: plane.step(place.centre, place.out, reach),
    side: place.out,
  };
  const spots = beside(
    from,
    side,
    labelled.map((part) => part.words),
  );
  return [
    !group[0].isPlate && (!spread || group[0].entry.inside) && line("cut", place.ends),
    drawn.map((each) => each.marks),
    moment ? momentArc(place, moment) : null,
    labelled.map(({ words, id }, i) =>
      text("label", spots[i], words, style.editable ? pickable(id) : {}),
    ),
  ];
}

/**
 * @param {Contact} load
 * @param {Units} system
 */
function typedLoad({ entry, id, index }, system) {
  const dimension = entry.force === undefined ? "intensity" : "force";
  const force = pointOf(entry[dimension], dimension) ?? [0, 0];
  const moment = numberOf(entry.moment, "moment") || 0;
  const sizes = sizesOf(force, dimension, moment, system);
  return {
    id,
    force,
    moment,
    words: `L${index + 1}: ${[sizes, entry.case].filter(Boolean).join(" ")}`,
  };
}

/** @param {Contact[]} group */
function factoredLoad(group) {
  const [{ factored = [], moments = [] }, row] = [state.reading ?? {}, combination()];
  const force = group.map(({ index }) => factored[index]?.[row] ?? [0, 0]).reduce(plane.add);
  const moment = group.reduce((sum, { index }) => sum + (moments[index]?.[row] ?? 0), 0);
  const sizes = sizesOf(force, "force", moment, units());
  const spread = group[0].entry.force === undefined && sizes;
  return { id: group[0].id, force, moment, words: spread ? `${sizes} in all` : sizes };
}

/** @type {(force: Point, dimension: string, moment: number, system: Units) => string} */
function sizesOf(force, dimension, moment, system) {
  return [
    plane.size(force) > 0 && quantity(plane.size(force), dimension, system),
    moment && quantity(Math.abs(moment), "moment", system),
  ]
    .filter(Boolean)
    .join(", ");
}

/**
 * @param {Place} place
 * @param {number} moment anticlockwise
 */
function momentArc({ centre, out, size }, moment) {
  const middle = Math.atan2(out[1], out[0]);
  const points = Array.from({ length: 13 }, (_, i) => {
    const angle = middle - Math.sign(moment) * (i / 6 - 1) * 1.15;
    return plane.step(centre, [Math.cos(angle), Math.sin(angle)], 28 * size);
  });
  return [line("shaft", points.slice(0, -1)), arrow(points[10], points[12])];
}
