// Round the drawing: the views, the tools of each, and the line of help.

import { combination } from "../core/answers.js";
import { h } from "../core/dom.js";
import { capital, figures, quantity, unitOf } from "../core/numbers.js";
import { state, units, update } from "../core/state.js";
import { fit, GRID_STEPS, roundLength, zoom } from "../draw/camera.js";
import { isTrussView } from "../input/pointer.js";
import { rebalance } from "../input/truss-gestures.js";
import { button, choices, dropdown, icon, iconButton } from "./controls.js";

/** @type {{name: View, hint: string}[]} */
export const VIEWS = [
  {
    name: "member",
    hint: "Click a part to edit it, and drag it or its handles. Double-click a side to add a corner.",
  },
  {
    name: "topology",
    hint: "The concrete that is left when the least stressed is taken away: the load paths.",
  },
  {
    name: "forces",
    hint: "Drag a node, or a member to move its whole line. Click either for its checks.",
  },
  {
    name: "utilisation",
    hint: "Struts and nodal zones at their real size, over all combinations. Click one for its checks.",
  },
  { name: "cage", hint: "Every bar, in elevation. Click a bar, or a row of the schedule." },
];

const SELECT = { name: "select", key: "V", hint: "" };
const MEMBER_TOOLS = [
  SELECT,
  { name: "outline", key: "O", hint: "" },
  { name: "opening", key: "H", hint: "" },
  { name: "region", key: "R", hint: "" },
  {
    name: "support",
    key: "S",
    hint: "Click on a face for a bearing, or drag along it for a fixed edge.",
  },
  {
    name: "load",
    key: "L",
    hint: "Click on a face for a point load, or drag along it for a line load.",
  },
];
const TRUSS_TOOLS = [
  SELECT,
  { name: "node", key: "N", hint: "Click to add a node. On a member, it splits that member." },
  { name: "member", key: "M", hint: "Click its two ends. An end that is not on a node makes one." },
];
const SHAPE_HINTS = {
  rectangle: "Drag from one corner to the opposite one.",
  polygon: "Click each corner, then the first again, or press Enter.",
  circle: "Drag from the centre to the edge.",
};

export function toolsOf() {
  return state.view === "member"
    ? MEMBER_TOOLS
    : isTrussView() && !state.preview
      ? TRUSS_TOOLS
      : [];
}

/** @param {string} tool */
export function setTool(tool) {
  update({ tool, sketch: [], snap: null });
}

/** @param {View} view */
export function setView(view) {
  const wasTruss = isTrussView();
  state.view = view;
  if (!wasTruss || !isTrussView()) state.selection = [];
  if (view === "member") state.preview = null;
  setTool("select");
}

export function viewTabs() {
  return choices(
    "Views",
    state.view,
    VIEWS.map(({ name }) => [name, capital(name)]),
    setView,
    "tabs",
  );
}

const isShapeTool = () => ["outline", "opening", "region"].includes(state.tool);

export function toolbar() {
  const names = state.reading?.combinations ?? [];
  /** @type {[string, string][]} */
  const forms = Object.keys(SHAPE_HINTS).map((name) => [name, capital(name)]);
  const tools = toolsOf().map(({ name, key }) =>
    button(
      [icon(name), isTrussView() && name !== "select" ? `Add ${name}` : capital(name)],
      () => setTool(name),
      {
        class: "plain",
        "aria-pressed": state.tool === name,
        title: `Key: ${key}`,
      },
    ),
  );
  return h(
    "div.toolbar",
    null,
    h("div.buttons", { role: "group", "aria-label": "Tools" }, tools),
    isShapeTool() &&
      choices("Shape to draw", state.shapeForm, forms, (shapeForm) =>
        update({ shapeForm, sketch: [] }),
      ),
    isTrussView() &&
      button("Rebalance", rebalance, {
        disabled: !state.data.truss || Boolean(state.preview),
        title: "Move the nodes as little as will balance the truss (B)",
      }),
    state.view === "forces" &&
      names.length > 1 &&
      h(
        "label",
        null,
        "Combination",
        dropdown(
          names[combination()],
          names.map((name) => [name, name]),
          (name) => update({ combination: name }),
          {},
        ),
      ),
    h("span.spacer"),
    iconButton("minus", "Zoom out", () => zoom(0.8)),
    iconButton("plus", "Zoom in", () => zoom(1.25)),
    iconButton("fit", "Fit", fit),
  );
}

export function statusBar() {
  const tool = toolsOf().find(({ name }) => name === state.tool);
  const hint = isShapeTool()
    ? SHAPE_HINTS[state.shapeForm]
    : tool?.hint || VIEWS.find(({ name }) => name === state.view)?.hint;
  const point = state.snap?.point ?? state.pointer;
  const places = units() === "US" ? 2 : 0;
  /** @type {[string, string][]} */
  const steps = GRID_STEPS[units()]
    .slice(1, 8)
    .map((step) => [String(step), quantity(step, "length")]);
  steps.unshift(["auto", `Auto: ${quantity(roundLength(), "length")}`], ["off", "Off"]);
  return h(
    "div.status",
    null,
    h("span.help", null, state.fieldHelp || hint),
    h(
      "span.place",
      null,
      point &&
        `${point.map((v) => figures(Number(v.toFixed(places)), 6)).join(", ")} ${unitOf("length")}`,
    ),
    toolsOf().length > 0 &&
      h(
        "label",
        null,
        "Grid",
        dropdown(state.grid, steps, (grid) => update({ grid }), {}),
      ),
  );
}
