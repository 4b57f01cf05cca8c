// The drawing: which layers each view has.

import { run, verdict } from "../core/answers.js";
import { h } from "../core/dom.js";
import * as plane from "../core/plane.js";
import { shown, state, update } from "../core/state.js";
import { pointerHandlers } from "../input/pointer.js";
import { ringOf, ringsOf } from "../model/member.js";
import { shapeFrom } from "../model/member-edits.js";
import { trussOf } from "../model/truss.js";
import { actions } from "./actions.js";
import { cage, existingBars } from "./cage.js";
import { camera, toScreen } from "./camera.js";
import { boxDimensions, concrete, dimensions, grid, shapeHandles } from "./member.js";
import { area, dot, line, text } from "./pen.js";
import { forces, guides, utilisation } from "./truss.js";

export function canvas() {
  const [view, data] = [camera(), shown()];
  return h(
    "svg.canvas",
    {
      id: "canvas",
      class: state.tool === "select" ? null : "drawing",
      tabindex: 0,
      role: "application",
      "aria-label": "Drawing. Page Down selects the next item, and arrow keys move it.",
      mounted: watchSize,
      ...pointerHandlers,
    },
    hatching(),
    h("g", { key: state.view }, LAYERS[state.view](view, data)),
    h("g.overlay", null, sketch(view), snapMark(view)),
  );
}

/** @type {Record<View, (view: Camera, data: Typed) => Child>} */
const LAYERS = {
  member: (view, data) => [
    grid(view),
    concrete(view, data, true),
    h("g", null, existingBars(view, data)),
    dimensions(view, data),
    h("g", null, actions(view, data, { labels: "typed", editable: true })),
    h("g", null, shapeHandles(view, data)),
  ],
  topology: (view, data) => {
    const frame = topologyFrame();
    return [
      concrete(view, data),
      frame && area("topology", view, frame.rings),
      actions(view, data, { labels: "bare" }),
    ];
  },
  forces: (view, data) => {
    const found = run();
    return [
      concrete(view, data),
      found && area("topology.faint", view, found.frames[found.optimum].rings),
      found && area("edge", view, ringsOf(data)),
      guides(view),
      h("g", null, actions(view, data, { labels: "factored" })),
      forces(view, trussOf(data)),
    ];
  },
  utilisation: (view, data) => [
    concrete(view, data),
    guides(view),
    h("g", null, actions(view, data, { labels: "bare" })),
    utilisation(view, trussOf(data)),
  ],
  cage: (view, data) => {
    const design = verdict();
    return [
      concrete(view, data),
      h("g", null, actions(view, data, { labels: "bare", platesOnly: true })),
      design && cage(view, design),
    ];
  },
};

/** The topology as it evolves, or the one that the slider is at. */
export function topologyFrame() {
  if (state.job?.task === "design") return state.job.frame;
  const found = run();
  return found?.frames[state.frame ?? found.optimum] ?? null;
}

/** @param {Element} element */
function watchSize(element) {
  const measure = () => {
    const { width, height } = element.getBoundingClientRect();
    if (width && height) update({ size: [width, height] });
  };
  new ResizeObserver(measure).observe(element);
  measure();
}

/** What fails is hatched, so that it stands out without colour. */
function hatching() {
  const tile = {
    width: 7,
    height: 7,
    patternUnits: "userSpaceOnUse",
    patternTransform: "rotate(45)",
  };
  return h(
    "defs",
    null,
    h(
      "pattern",
      { id: "failed", ...tile },
      h("path.paper", { d: "M0 0H7V7H0Z" }),
      h("path.stripe", { d: "M2 0V7" }),
    ),
    h("pattern", { id: "region", ...tile }, h("path.thin-stripe", { d: "M2 0V7" })),
  );
}

/**
 * What is being drawn, up to the pointer.
 * @param {Camera} view
 */
function sketch(view) {
  if (!state.sketch.length) return null;
  const points = [...state.sketch, state.snap?.point ?? state.sketch[0]];
  const isShape = ["outline", "opening", "region"].includes(state.tool);
  const ring =
    isShape && state.shapeForm !== "polygon" ? ringOf(shapeFrom(state.shapeForm, points)) : null;
  if (ring) return [area("sketch", view, [ring]), boxDimensions(view, plane.boundsOf(ring), 18)];
  const pixels = points.map((point) => toScreen(view, point));
  return [
    line("sketch.open", pixels),
    pixels.slice(0, -1).map((pixel) => dot("handle", pixel, 3.5)),
  ];
}

/** @param {Camera} view */
function snapMark(view) {
  if (!state.snap) return null;
  const { point, name, lines } = state.snap;
  const at = toScreen(view, point);
  const reach = plane.size(state.size);
  return [
    lines.map((ends) => {
      const along = plane.unit(plane.minus(toScreen(view, ends[1]), toScreen(view, ends[0])));
      return line("snap-line", [plane.step(at, along, -reach), plane.step(at, along, reach)]);
    }),
    dot("snap", at, 7),
    name && text("snap-name.start", plane.add(at, [14, 20]), name),
  ];
}
