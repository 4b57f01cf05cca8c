// Keys. Whatever they do can also be done with a button or a field.

import { verdict } from "../core/answers.js";
import * as plane from "../core/plane.js";
import { edit, redo, shown, state, undo, update } from "../core/state.js";
import { fit, gridStep, pan, zoom } from "../draw/camera.js";
import { save, saveAs } from "../files.js";
import { design } from "../jobs.js";
import { contactsOf, shapesOf } from "../model/member.js";
import { removeEntry } from "../model/member-edits.js";
import { trussOf } from "../model/truss.js";
import { showHelp } from "../panels/dialogs.js";
import { revealSelection } from "../panels/reveal.js";
import { setTool, setView, toolsOf, VIEWS } from "../panels/toolbar.js";
import { closeSketch, nudgeMember } from "./member-gestures.js";
import { cancelPress, isTrussView } from "./pointer.js";
import { deleteFromTruss, nudgeTruss, rebalance } from "./truss-gestures.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {KeyboardEvent} event */
export function onKey(event) {
  if (state.dialog || !state.data || event.altKey) return;
  const action = event.ctrlKey || event.metaKey ? chord(event) : plainKey(event);
  if (!action) return;
  event.preventDefault();
  action();
}

/** @param {KeyboardEvent} event */
function chord(event) {
  const field = event.target instanceof HTMLInputElement ? event.target : null;
  /** @type {(action: () => void) => () => void} */
  const afterTyping = (action) => () => {
    field?.blur();
    field?.focus();
    action();
  };
  const key = event.key.toLowerCase();
  if (key === "s") return afterTyping(event.shiftKey ? saveAs : save);
  if (key === "enter") return afterTyping(design);
  // While a field holds text that is not yet in the case, undo is the field's own.
  if (field?.dataset.held !== undefined && field.value !== field.dataset.held) return null;
  if (key === "z") return event.shiftKey ? redo : undo;
  return key === "y" ? redo : null;
}

/**
 * @param {KeyboardEvent} event
 * @returns {(() => void) | null | undefined}
 */
function plainKey({ key, target, shiftKey }) {
  if (target instanceof HTMLInputElement && key === "Escape" && target.dataset.held !== undefined) {
    return () => {
      target.value = target.dataset.held ?? "";
      document.getElementById("canvas")?.focus();
    };
  }
  if (key === "Escape") return back;
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement || state.beforeDrag)
    return null;
  const onDrawing = target instanceof SVGElement || target === document.body;
  if (onDrawing && key in ARROWS) return () => nudge(ARROWS[key], shiftKey);
  if (onDrawing && key === "Enter" && state.view === "member" && state.sketch.length)
    return closeSketch;
  if (onDrawing && (key === "PageDown" || key === "PageUp"))
    return () => selectNext(key === "PageDown" ? 1 : -1);
  if (onDrawing && (key === "Delete" || key === "Backspace")) return remove;
  const view = VIEWS[Number(key) - 1];
  const tool = toolsOf().find((each) => each.key === key.toUpperCase());
  if (view) return () => setView(view.name);
  if (tool) return () => setTool(tool.name);
  /** @type {Record<string, (() => void) | null>} */
  const others = {
    f: fit,
    b: isTrussView() ? rebalance : null,
    "+": () => zoom(1.25),
    "=": () => zoom(1.25),
    "-": () => zoom(0.8),
    "?": showHelp,
  };
  return others[key.toLowerCase()];
}

/** Each press undoes one level: the drag, the sketch, the tool, the preview, the selection. */
function back() {
  if (cancelPress()) return;
  if (state.sketch.length) update({ sketch: [] });
  else if (state.tool !== "select") setTool("select");
  else if (state.preview) update({ preview: null });
  else update({ selection: [] });
}

/**
 * With nothing to move, the arrow keys pan.
 * @param {Point} direction
 * @param {boolean} fine
 */
function nudge(direction, fine) {
  const move = plane.times(direction, gridStep() / (fine ? 10 : 1));
  const moved = state.view === "member" ? nudgeMember(move) : isTrussView() && nudgeTruss(move);
  if (!moved) pan([-40 * direction[0], 40 * direction[1]]);
}

function remove() {
  if (state.sketch.length) return update({ sketch: state.sketch.slice(0, -1) });
  if (isTrussView()) return deleteFromTruss();
  const parts = [
    ...shapesOf(state.data).filter(({ locked }) => !locked),
    ...contactsOf(state.data),
  ];
  const part = parts.find(({ id }) => state.selection.includes(id));
  if (!part || state.view !== "member") return;
  state.selection = [];
  edit((data) =>
    removeEntry(data, part.path.at(-1) === "shape" ? part.path.slice(0, -1) : part.path),
  );
}

/** @param {number} step */
function selectNext(step) {
  const ids = selectable();
  const now = ids.indexOf(state.selection[0]);
  const next = ids.at(now < 0 ? Math.min(step, 0) : (now + step) % ids.length);
  update({ selection: next ? [next] : [] });
  revealSelection();
}

function selectable() {
  const data = shown();
  if (state.view === "member") return [...shapesOf(data), ...contactsOf(data)].map(({ id }) => id);
  if (!isTrussView()) return (verdict()?.schedule ?? []).map(({ mark }) => `bar:${mark}`);
  const { nodes, members } = trussOf(data);
  return [
    ...[...nodes.keys()].map((name) => `node:${name}`),
    ...members.map(({ id }) => `member:${id}`),
  ];
}
