// What the pointer and the keys do to the truss.

import { figures, unitOf } from "../core/numbers.js";
import * as plane from "../core/plane.js";
import { ask, asRefusal } from "../core/server.js";
import { drag, edit, keyOf, say, state, update } from "../core/state.js";
import { camera } from "../draw/camera.js";
import * as model from "../model/truss.js";
import { NEAR, snapped, trussTargets } from "./snap.js";

/**
 * @param {Truss} truss
 * @param {Point} point
 * @param {string[]} [except]
 */
function nodeAt(truss, point, except = []) {
  const others = [...truss.nodes].filter(([name]) => !except.includes(name));
  const nearest = plane.least(others, ([, at]) => plane.distance(at, point));
  return nearest && plane.distance(nearest[1], point) * camera().scale < NEAR ? nearest : null;
}

/**
 * Where the tool in hand would put a point: on a node, in a member, or in the open.
 * @param {Point} point
 * @param {boolean} free
 * @returns {Snap & {node?: string, member?: string}}
 */
export function trussSnap(point, free) {
  const truss = model.trussOf(state.data);
  const node = nodeAt(truss, point);
  if (node) return { point: node[1], name: `node ${node[0]}`, lines: [], node: node[0] };
  /** @type {(member: Truss["members"][number]) => number} */
  const gap = ({ a, b }) => plane.distance(point, plane.ontoSegment(point, [a, b]));
  const member = plane.least(truss.members, gap);
  const targets = trussTargets(state.data);
  if (!member || gap(member) * camera().scale > NEAR) return snapped(point, targets, { free });
  const snap = snapped(point, targets, { free, rail: [member.a, member.b] });
  return { ...snap, name: `split ${member.id}`, member: member.id };
}

/**
 * The name of the node at a point, which is made if there is none.
 * @param {Typed} data
 * @param {ReturnType<typeof trussSnap>} snap
 */
function nodeFor(data, { point, node, member }) {
  const exists = member && model.trussOf(data).members.some(({ id }) => id === member);
  return node ?? (exists ? model.splitMember(data, member, point) : model.addNode(data, point));
}

/**
 * @param {Point} point
 * @param {{id: string, free: boolean}} pick
 * @returns {Gesture | null}
 */
export function trussGesture(point, { id, free }) {
  if (state.preview) return null;
  if (state.tool === "node") return newNode(point, free);
  if (state.tool === "member") return newMember(point, free);
  const truss = model.trussOf(state.data);
  const member = truss.members.find((each) => `member:${each.id}` === id);
  if (member) return movedLine(truss, member, point);
  return id.startsWith("node:") ? movedNodes(truss, id.slice("node:".length), point) : null;
}

/** @type {(point: Point, free: boolean) => Gesture} */
function newNode(point, free) {
  return {
    move() {},
    end: () =>
      edit((data) => {
        state.selection = [`node:${nodeFor(data, trussSnap(point, free))}`];
      }),
  };
}

/**
 * A member takes a drag or two clicks. An end that is not on a node makes one.
 * @type {(point: Point, free: boolean) => Gesture}
 */
function newMember(point, free) {
  const isFirst = !state.sketch.length;
  if (isFirst) update({ sketch: [trussSnap(point, free).point] });
  return {
    move: (to, isFree) => update({ snap: trussSnap(to, isFree) }),
    end(to, dragged) {
      if (isFirst && !dragged) return;
      const ends = [trussSnap(state.sketch[0], true), trussSnap(to, free)];
      if (!ends[0].node) ends[0].point = state.sketch[0];
      state.sketch = [];
      if (plane.distance(ends[0].point, ends[1].point) * camera().scale < NEAR) return;
      edit((data) => {
        const [a, b] = ends.map((end) => nodeFor(data, end));
        model.addMember(data, a, b);
        state.selection = [`member:${a}-${b}`];
      });
    },
  };
}

/**
 * The selected nodes move together. One that is dropped on another node merges with it.
 * @type {(truss: Truss, name: string, from: Point) => Gesture}
 */
function movedNodes(truss, name, from) {
  const names = model.selected("node").includes(name) ? model.selected("node") : [name];
  const rails = new Map(names.map((each) => [each, model.railOf(each)]));
  const targets = trussTargets(state.data, names);
  const anchor = truss.nodes.get(name) ?? from;
  /** @type {string | undefined} */
  let under;
  return {
    move(to, free) {
      const wanted = plane.add(anchor, plane.minus(to, from));
      const other = free || names.length > 1 ? null : nodeAt(truss, wanted, names);
      under = other?.[0];
      const snap = other
        ? { point: other[1], name: `merge with ${other[0]}`, lines: [] }
        : snapped(wanted, targets, { free, rail: free ? null : rails.get(name) });
      state.snap = snap;
      drag((data) => {
        if (under) return model.mergeNodes(data, name, under);
        shift(
          data,
          truss,
          free ? new Map(names.map((each) => [each, null])) : rails,
          plane.minus(snap.point, anchor),
        );
      });
    },
    end() {
      if (under) state.selection = [`node:${under}`];
    },
  };
}

/**
 * @param {Typed} data
 * @param {Truss} truss
 * @param {Map<string, [Point, Point] | null>} rails of the nodes that move
 * @param {Point} move
 */
function shift(data, truss, rails, move) {
  for (const [name, rail] of rails) {
    const point = truss.nodes.get(name);
    if (!point) continue;
    const moved = plane.add(point, move);
    model.placeNode(data, name, rail ? plane.ontoLine(moved, rail) : moved);
  }
}

/**
 * Moves a straight run of members sideways. A node on a line of action slides along that.
 * @param {Truss} truss
 * @param {Truss["members"][number]} member
 * @returns {(data: Typed, move: Point) => void}
 */
function lineMover(truss, member) {
  const rails = model
    .lineThrough(truss, member)
    .map((name) => ({ name, rail: model.railOf(name) }));
  return (data, move) => {
    /** @type {[Point, Point]} */
    const line = [plane.add(member.a, move), plane.add(member.b, move)];
    for (const { name, rail } of rails) {
      const point = truss.nodes.get(name) ?? member.a;
      model.placeNode(
        data,
        name,
        (rail && plane.meeting(line, rail)) ?? plane.ontoLine(point, line),
      );
    }
  };
}

/** @type {(truss: Truss, member: Truss["members"][number], from: Point) => Gesture} */
function movedLine(truss, member, from) {
  const moveLine = lineMover(truss, member);
  const along = plane.unit(plane.minus(member.b, member.a));
  const parallel = trussTargets(state.data, model.lineThrough(truss, member)).filter(
    ({ line }) => !plane.meeting(line, [member.a, member.b]),
  );
  const anchor = plane.ontoLine(from, [member.a, member.b]);
  /** @type {[Point, Point]} */
  const rail = [anchor, plane.add(anchor, plane.leftOf(along))];
  return {
    move(to, free) {
      const snap = snapped(plane.add(anchor, plane.minus(to, from)), parallel, { free, rail });
      state.snap = snap;
      drag((data) => moveLine(data, plane.minus(snap.point, anchor)));
    },
  };
}

/**
 * Returns whether anything is selected that can move.
 * @param {Point} move
 */
export function nudgeTruss(move) {
  const truss = model.trussOf(state.data);
  const member = truss.members.find(({ id }) => id === model.selected("member")[0]);
  const rails = new Map(model.selected("node").map((name) => [name, model.railOf(name)]));
  if (state.preview || (!member && !rails.size)) return false;
  edit((data) => (member ? lineMover(truss, member)(data, move) : shift(data, truss, rails, move)));
  return true;
}

export function deleteFromTruss() {
  const [members, nodes] = [model.selected("member"), model.selected("node")];
  if (state.preview || !state.data.truss) return;
  state.selection = [];
  edit((data) => {
    for (const id of members) model.removeMember(data, id);
    for (const name of nodes) if (data.truss) model.removeNode(data, name);
  });
}

export async function rebalance() {
  const { data } = state;
  if (!data.truss || state.preview) return;
  try {
    const held = state.holdSelection ? model.selected("node") : [];
    const { nodes, largest } = await ask("rebalance", { data, held });
    if (keyOf(state.data) !== keyOf(data)) return;
    edit((copy) => {
      copy.truss.nodes = { ...copy.truss.nodes, ...nodes };
    });
    const names = Object.keys(nodes);
    const which = names.length > 6 ? `${names.length} nodes` : names.join(", ");
    say(
      names.length
        ? `Moved ${which}, by at most ${figures(largest, 3)} ${unitOf("length")}.`
        : "The truss already balances.",
    );
  } catch (error) {
    say(asRefusal(error).message);
  }
}
