// The case's own truss as numbers, and changes to it. Its forces come only from the server.

import { pointOf, retyped, tidy } from "../core/numbers.js";
import { entriesAt, listAt, setAt, valueAt } from "../core/paths.js";
import * as plane from "../core/plane.js";
import { state } from "../core/state.js";

const NODES = ["truss", "nodes"];
const MEMBERS = ["truss", "members"];
const IN_LINE = 0.002; // radians

/**
 * @param {Typed} member "A-B" or ["A", "B"]
 * @returns {[string, string]}
 */
export function endsOf(member) {
  const [a = "", b = ""] = Array.isArray(member) ? member : String(member).split(/[-–]/);
  return [String(a).trim(), String(b).trim()];
}

/**
 * @param {Typed} data
 * @returns {Truss}
 */
export function trussOf(data) {
  /** @type {Truss["nodes"]} */
  const nodes = new Map();
  for (const [name, pair] of entriesAt(data, NODES)) {
    const point = pointOf(pair);
    if (point) nodes.set(name, point);
  }
  const members = listAt(data, MEMBERS)
    .map(endsOf)
    .flatMap((ends) => {
      const [a, b] = ends.map((name) => nodes.get(name));
      return a && b ? [{ id: ends.join("-"), ends, a, b }] : [];
    });
  return { nodes, members };
}

/**
 * The names of the selected nodes or members.
 * @param {"node" | "member" | "bar" | "subject"} kind
 */
export function selected(kind) {
  return state.selection
    .filter((id) => id.startsWith(`${kind}:`))
    .map((id) => id.slice(kind.length + 1));
}

/**
 * The nodes of the straight run of members that this one is part of.
 * @param {Truss} truss
 * @param {Truss["members"][number]} member
 */
export function lineThrough(truss, member) {
  const direction = plane.unit(plane.minus(member.b, member.a));
  const parallel = truss.members.filter(
    ({ a, b }) => Math.abs(plane.cross(direction, plane.unit(plane.minus(b, a)))) < IN_LINE,
  );
  const names = new Set(member.ends);
  for (const name of names) {
    for (const { ends } of parallel) if (ends.includes(name)) names.add(ends[0]).add(ends[1]);
  }
  return [...names];
}

/**
 * The line of action that a node must stay on, because it alone takes that load or reaction.
 * @param {string} name
 * @returns {[Point, Point] | null}
 */
export function railOf(name) {
  const guide = state.reading?.guides.find(({ nodes }) => nodes.length === 1 && nodes[0] === name);
  return guide ? [guide.point, plane.add(guide.point, guide.direction)] : null;
}

/**
 * @param {Typed} data
 * @param {string} name
 * @param {Point} point
 */
export function placeNode(data, name, point) {
  setAt(data, [...NODES, name], retyped(valueAt(data, [...NODES, name]), point));
}

/**
 * Returns the new node's name, which follows the style of the others.
 * @param {Typed} data
 * @param {Point} point
 */
export function addNode(data, point) {
  const names = entriesAt(data, NODES).map(([name]) => name);
  const lettered = names.length === 0 || names.some((name) => !/^\d+$/.test(name));
  /** @type {(n: number) => string} */
  const nth = (n) =>
    lettered ? String.fromCharCode(65 + (n % 26)) + (Math.floor(n / 26) || "") : `${n + 1}`;
  let count = 0;
  while (names.includes(nth(count))) count++;
  setAt(data, [...NODES, nth(count)], point.map(tidy));
  data.truss.members ??= [];
  return nth(count);
}

/**
 * @param {Typed} data
 * @param {string} a
 * @param {string} b
 */
export function addMember(data, a, b) {
  const members = listAt(data, MEMBERS);
  const known = members.map(endsOf).some((ends) => ends.includes(a) && ends.includes(b));
  if (a !== b && !known) data.truss.members = [...members, `${a}-${b}`];
}

/**
 * Puts a node in a member, and returns its name.
 * @param {Typed} data
 * @param {string} id
 * @param {Point} point
 */
export function splitMember(data, id, point) {
  const name = addNode(data, point);
  removeMember(data, id);
  const [a, b] = endsOf(id);
  addMember(data, a, name);
  addMember(data, name, b);
  return name;
}

/**
 * @param {Typed} data
 * @param {string} id
 */
export function removeMember(data, id) {
  data.truss.members = listAt(data, MEMBERS).filter((member) => endsOf(member).join("-") !== id);
  for (const name of [id, endsOf(id).reverse().join("-")]) {
    setAt(data, ["truss", "redundants", name], undefined);
  }
}

/**
 * Removes a node with its members. Two members in one line become one.
 * @param {Typed} data
 * @param {string} name
 */
export function removeNode(data, name) {
  const truss = trussOf(data);
  const own = truss.members.filter(({ ends }) => ends.includes(name));
  const others = own.map(({ ends }) => ends[ends[0] === name ? 1 : 0]);
  const joined = own.length === 2 && lineThrough(truss, own[0]).includes(others[1]);
  for (const { id } of own) removeMember(data, id);
  if (joined) addMember(data, others[0], others[1]);
  delete data.truss.nodes[name];
  forgetShares(data, name);
  if (!entriesAt(data, NODES).length) delete data.truss;
}

/**
 * The node `kept` takes over the members of the node `gone`.
 * @param {Typed} data
 * @param {string} gone
 * @param {string} kept
 */
export function mergeNodes(data, gone, kept) {
  for (const { id, ends } of trussOf(data).members) {
    if (!ends.includes(gone)) continue;
    removeMember(data, id);
    addMember(data, kept, ends[ends[0] === gone ? 1 : 0]);
  }
  removeNode(data, gone);
}

/**
 * A load or a reaction that named this node goes back to the nearest nodes.
 * @param {Typed} data
 * @param {string} name
 */
function forgetShares(data, name) {
  for (const table of ["loads", "supports"]) {
    for (const [source, shares] of entriesAt(data, ["truss", table])) {
      const isTable = typeof shares === "object" && !Array.isArray(shares);
      const names = isTable ? Object.keys(shares) : [shares].flat().map(String);
      if (names.includes(name)) setAt(data, ["truss", table, source], undefined);
    }
  }
}
