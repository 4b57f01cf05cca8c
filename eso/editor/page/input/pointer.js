// The pointer on the drawing: selecting, dragging, drawing, panning and zooming.

import * as plane from "../core/plane.js";
import { endDrag, state, update } from "../core/state.js";
import { camera, pan, toWorld, zoom } from "../draw/camera.js";
import { revealSelection } from "../panels/reveal.js";
import { addCornerAt, memberGesture, memberSnap } from "./member-gestures.js";
import { trussGesture, trussSnap } from "./truss-gestures.js";

const SLOP = 4; // pixels that the pointer may stray in a click

/** @type {{from: Point, last: Point, dragged: boolean, gesture: Gesture | null, click(): void} | null} */
let press = null;
let lastPick = { id: "", handle: "", free: false };

export function isTrussView() {
  return state.view === "forces" || state.view === "utilisation";
}

/** @type {(event: MouseEvent) => Point} */
function pixelOf(event) {
  const { left, top } = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** @param {PointerEvent} event */
function onpointerdown(event) {
  const canvas = /** @type {SVGElement} */ (event.currentTarget);
  if (press) return;
  canvas.focus(); // which first commits a field that is being typed in
  canvas.setPointerCapture(event.pointerId);
  const picked = /** @type {Element} */ (event.target).closest("[data-pick]");
  const [id, handle] = ["data-pick", "data-handle"].map((name) => picked?.getAttribute(name) ?? "");
  const pixel = pixelOf(event);
  const isMain = event.button === 0;
  // The view must not refit itself under the pointer as the outline changes.
  if (isMain && state.view === "member" && (handle || state.tool === "outline"))
    state.camera = camera();
  lastPick = { id, handle, free: event.altKey };
  const start = state.view === "member" ? memberGesture : isTrussView() ? trussGesture : null;
  const gesture = isMain && start ? start(toWorld(camera(), pixel), lastPick) : null;
  const selects = isMain && state.tool === "select";
  const adds = event.shiftKey || event.ctrlKey || event.metaKey;
  const kept = gesture && !adds && state.selection.includes(id);
  if (selects && gesture && !kept) select(id, adds);
  const click = () => selects && (kept || !gesture) && select(id, adds);
  press = { from: pixel, last: pixel, dragged: false, gesture, click };
}

/**
 * @param {string} id
 * @param {boolean} adds Only nodes can be selected together.
 */
function select(id, adds) {
  const nodes = state.selection.filter((each) => each.startsWith("node:"));
  const others = adds && id.startsWith("node:") ? nodes.filter((each) => each !== id) : [];
  update({ selection: !id || (adds && nodes.includes(id)) ? others : [...others, id] });
  revealSelection();
}

/** @param {PointerEvent} event */
function onpointermove(event) {
  const pixel = pixelOf(event);
  const point = toWorld(camera(), pixel);
  state.pointer = point;
  if (!press) {
    const snap = state.view === "member" ? memberSnap : trussSnap;
    return update({ snap: state.tool === "select" ? null : snap(point, event.altKey) });
  }
  press.dragged ||= plane.distance(pixel, press.from) > SLOP;
  if (!press.dragged) return;
  if (press.gesture) press.gesture.move(point, event.altKey);
  else pan(plane.minus(pixel, press.last));
  press.last = pixel;
}

/** @param {PointerEvent} event */
function onpointerup(event) {
  if (!press) return;
  const { gesture, dragged, click } = press;
  press = null;
  gesture?.end?.(toWorld(camera(), pixelOf(event)), dragged);
  if (!dragged) click();
  endDrag(true);
}

/** Puts back whatever the drag has changed. Returns whether there was one. */
export function cancelPress() {
  if (!press) return false;
  press = null;
  state.sketch = [];
  endDrag(false);
  return true;
}

export const pointerHandlers = {
  onpointerdown,
  onpointermove,
  onpointerup,
  onpointercancel: cancelPress,
  onpointerleave: () => press || update({ pointer: null, snap: null }),
  oncontextmenu: (/** @type {Event} */ event) => event.preventDefault(),
  /** @param {MouseEvent} event */
  ondblclick(event) {
    if (state.view === "member") addCornerAt(toWorld(camera(), pixelOf(event)), lastPick);
  },
  /** @param {WheelEvent} event */
  onwheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode ? 33 * event.deltaY : event.deltaY;
    zoom(Math.exp(-pixels / 600), pixelOf(event));
  },
};
