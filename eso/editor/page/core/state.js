// All that the page knows, and the history of the case. Every change goes through here.

const LONGEST_HISTORY = 300;

export const state = {
  /** @type {Forms} */
  forms: { tables: {}, units: { SI: {}, US: {} } },
  /** @type {Template[]} */
  templates: [],
  /** @type {CaseDocument} The case as it is on disk. */
  saved: {
    file: "",
    version: "",
    data: null,
    suggested: "",
    folder: "",
    hasGallery: false,
    identity: "",
  },
  /** Of the DXF file that the case follows, if it does. */
  drawingVersion: "",
  /** @type {Typed} The case as it is being edited; null while the gallery is shown. */
  data: null,
  /** @type {Typed[]} */
  past: [],
  /** @type {Typed[]} */
  future: [],
  /** @type {Typed} The case before the drag that is under way, if one is. */
  beforeDrag: null,

  /** @type {Reading | null} The server's last answer, which may be about an earlier case. */
  reading: null,
  /** @type {Verdict | null} Likewise: read it through `verdict()`. */
  verdict: null,
  /** @type {{key: string, question: string, problems: Problem[]} | null} Why a case was refused. */
  refusal: null,
  /** @type {Run | null} */
  run: null,
  /** @type {Job | null} */
  job: null,
  /** @type {Typed} The truss of the candidate that is being previewed. */
  preview: null,

  /** @type {View} */
  view: "member",
  section: "shape",
  tool: "select",
  /** @type {Shape["form"]} */
  shapeForm: "rectangle",
  /** @type {string[]} Such as "load/0", "node:A", "member:A-B" or "bar:T1". */
  selection: [],
  combination: "",
  /** @type {number | null} The frame of the topology on show; null is the optimum. */
  frame: null,
  /** @type {Set<string>} The roles of the bars that are not drawn. */
  hidden: new Set(),
  /** @type {Camera | null} Null fits the member to the window. */
  camera: null,
  /** @type {Point} The size of the drawing, in pixels. */
  size: [900, 560],
  /** "auto", "off" or a length. */
  grid: "auto",
  /** @type {Point | null} */
  pointer: null,
  /** @type {Snap | null} */
  snap: null,
  /** @type {Point[]} The points so far of what is being drawn. */
  sketch: [],
  holdSelection: false,

  /** @type {(() => VNode) | null} */
  dialog: null,
  message: "",
  /** What the field with the cursor means. */
  fieldHelp: "",
  online: true,
  changedOnDisk: false,
  /** @type {Draft[]} Unsaved work of other tabs or earlier sessions. */
  drafts: [],
};

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

/** @param {Partial<typeof state>} [changes] */
export function update(changes) {
  Object.assign(state, changes);
  for (const listener of listeners) listener();
}

/**
 * Remembers a function's value for each case. A case is never changed in place.
 * @template T
 * @param {(data: Typed) => T} compute
 * @returns {(data: Typed) => T}
 */
function remembered(compute) {
  const known = new WeakMap();
  return (data) => {
    if (!data) return compute(data);
    if (!known.has(data)) known.set(data, compute(data));
    return known.get(data);
  };
}

const wholeText = remembered((data) => JSON.stringify(data));
const memberText = remembered((data) =>
  JSON.stringify({ ...data, truss: undefined, name: undefined, project: undefined }),
);

/**
 * Equal for two cases that hold the same, until a drawing that they follow changes on disk.
 * An answer is current only if the case still has the key that it had when it was asked for.
 * @param {Typed} data
 */
export const keyOf = (data) => state.drawingVersion + wholeText(data);

/**
 * Likewise, for all that decides the topology and the candidates.
 * @param {Typed} data
 */
export const memberKeyOf = (data) => state.drawingVersion + memberText(data);

let previewed = { data: null, truss: null, merged: null };

/** The case on show: that being edited, with the truss of any candidate in preview. */
export function shown() {
  const { data, preview } = state;
  if (!preview) return data;
  if (previewed.data !== data || previewed.truss !== preview) {
    previewed = { data, truss: preview, merged: { ...data, truss: preview } };
  }
  return previewed.merged;
}

/** @returns {Units} */
export function units(data = state.data) {
  return data?.units === "US" ? "US" : "SI";
}

export function isUnsaved() {
  if (!state.data) return false;
  return keyOf(state.data) !== keyOf(state.saved.data);
}

/**
 * Makes one step that can be undone.
 * @param {(data: Typed) => void} change is given a copy to change
 */
export function edit(change) {
  const data = structuredClone(state.data);
  change(data);
  replace(data);
}

/** @param {Typed} data */
export function replace(data) {
  if (state.beforeDrag) return;
  remember(state.data, data);
  update({ data, preview: null });
}

/**
 * Shows the case as a drag would leave it. The whole drag is one step.
 * @param {(data: Typed) => void} change is given a copy of the case from before the drag
 */
export function drag(change) {
  const beforeDrag = state.beforeDrag ?? state.data;
  const data = structuredClone(beforeDrag);
  change(data);
  update({ data, beforeDrag });
}

/** @param {boolean} keep */
export function endDrag(keep) {
  const { beforeDrag, data } = state;
  if (beforeDrag && keep) remember(beforeDrag, data);
  update({ data: keep ? data : (beforeDrag ?? data), beforeDrag: null, snap: null });
}

/**
 * @param {Typed} before
 * @param {Typed} after
 */
function remember(before, after) {
  if (!before || keyOf(before) === keyOf(after)) return;
  state.past = [...state.past.slice(-LONGEST_HISTORY), before];
  state.future = [];
}

export function undo() {
  travel(state.past, state.future);
}

export function redo() {
  travel(state.future, state.past);
}

/**
 * @param {Typed[]} from
 * @param {Typed[]} to
 */
function travel(from, to) {
  if (!from.length || state.beforeDrag) return;
  to.push(state.data);
  const data = from.pop();
  const camera = units(data) === units() ? state.camera : null;
  update({ data, camera, preview: null, sketch: [] });
}

let messageTimer = 0;

/**
 * Says something for a few seconds.
 * @param {string} message
 */
export function say(message) {
  clearTimeout(messageTimer);
  messageTimer = setTimeout(() => update({ message: "" }), 3000 + 40 * message.length);
  update({ message });
}
