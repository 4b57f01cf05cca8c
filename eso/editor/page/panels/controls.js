// The small parts of which the panels are made.

import { h, isChecked, textOf } from "../core/dom.js";

/** Each on a square of 20. */
const ICONS = {
  select: "M5 3v13l3.5-3.2L11 18l2-1-2.4-5H15Z",
  outline: "M3 5h14v10H3Z",
  opening: "M3 4h14v12H3ZM7 8h5v5H7Z",
  region: "M3 5h14v10H3ZM9 5v10M3 10l5-5M4 14l5-5",
  support: "M3 5h14M10 5l4.500 8h-9ZM4 16h12",
  load: "M10 2v11M6.500 9.500 10 13l3.500-3.500M3 16h14",
  node: "M10 7a3 3 0 1 0 0 6 3 3 0 0 0 0-6ZM3 16l4.500-4M17 16l-4.500-4",
  member:
    "M6 14l8-8M4.500 14a1.500 1.500 0 1 0 0 3 1.500 1.500 0 0 0 0-3ZM15.500 3a1.500 1.500 0 1 0 0 3 1.500 1.500 0 0 0 0-3Z",
  undo: "M7 4 3 8l4 4M3 8h9a4 4 0 0 1 0 8H8",
  redo: "m13 4 4 4-4 4M17 8H8a4 4 0 0 0 0 8h4",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  plus: "M10 4v12M4 10h12",
  minus: "M4 10h12",
  remove: "M5 5l10 10M15 5 5 15",
  play: "M6 4v12l10-6Z",
};

/** @param {string} name */
export function icon(name) {
  return h(
    "svg.icon",
    { viewBox: "0 0 20 20", "aria-hidden": true },
    h("path", { d: Object(ICONS)[name] }),
  );
}

/** @type {(label: Child, onclick: () => unknown, props?: Record<string, unknown>) => VNode} */
export function button(label, onclick, props) {
  return h("button", { type: "button", onclick: () => void onclick(), ...props }, label);
}

/** @type {(name: string, label: string, onclick: () => unknown, props?: Record<string, unknown>) => VNode} */
export function iconButton(name, label, onclick, props) {
  return button(icon(name), onclick, {
    class: "plain",
    title: label,
    "aria-label": label,
    ...props,
  });
}

/**
 * A field whose text counts once the user presses Enter or leaves it.
 * @type {(value: string, commit: (text: string) => void, props: Record<string, unknown>) => VNode}
 */
export function textBox(value, commit, props) {
  const onchange = (/** @type {Event} */ event) => commit(textOf(event));
  const plain = { type: "text", spellcheck: "false", autocomplete: "off" };
  return h("input", { ...plain, value, "data-held": value, onchange, ...props });
}

/**
 * @param {string} value
 * @param {[string, string][]} options each value with its label
 * @param {(value: string) => void} choose
 * @param {Record<string, unknown>} props
 */
export function dropdown(value, options, choose, props) {
  const all = options.some(([each]) => each === value) ? options : [[value, value], ...options];
  return h(
    "select",
    { value, onchange: (/** @type {Event} */ event) => choose(textOf(event)), ...props },
    all.map(([each, label]) => h("option", { value: each }, label)),
  );
}

/** @type {(label: string, checked: boolean, set: (on: boolean) => void, title?: string) => VNode} */
export function tickBox(label, checked, set, title) {
  const onchange = (/** @type {Event} */ event) => set(isChecked(event));
  return h("label.tick", { title }, h("input", { type: "checkbox", checked, onchange }), label);
}

/**
 * A row of buttons, of which one is pressed.
 * @param {string} label
 * @param {string} value
 * @param {[string, Child][]} options
 * @param {(value: Typed) => void} choose
 */
export function choices(label, value, options, choose, classes = "segments") {
  return h(
    `div.${classes}`,
    { role: "group", "aria-label": label },
    options.map(([each, words]) =>
      button(words, () => choose(each), { "aria-pressed": each === value }),
    ),
  );
}

/** @type {(title: Child, open: boolean, ...children: Child[]) => VNode} */
export function fold(title, open, ...children) {
  // Only opening is forced, so that a fold never shuts while the user types in it.
  return h(
    "details",
    { mounted: (/** @type {HTMLDetailsElement} */ each) => (each.open = open) },
    h("summary", null, title),
    ...children,
  );
}

/** @type {(title: Child, ...children: Child[]) => VNode} */
export function group(title, ...children) {
  return h("section.group", null, h("h2", null, title), ...children);
}

/** @param {[string, Child][]} pairs */
export function facts(pairs) {
  return h(
    "dl",
    null,
    pairs.map(([name, value]) => h("div", null, h("dt", null, name), h("dd", null, value))),
  );
}

/** @param {string[]} lines */
export function bullets(lines) {
  return h(
    "ul.bullets",
    null,
    lines.map((line) => h("li", null, line)),
  );
}
