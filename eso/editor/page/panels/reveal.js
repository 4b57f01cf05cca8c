// Bringing a key's field, or the form of what was picked on the drawing, into view.

import { idOf } from "../core/paths.js";
import { state, update } from "../core/state.js";

/** The section of the member's forms that holds each top-level key. The rest are under "more". */
const SECTIONS = new Map(
  Object.entries({
    geometry: "shape",
    name: "shape",
    units: "shape",
    support: "supports",
    load: "loads",
    combinations: "loads",
    concrete: "materials",
    steel: "materials",
    design: "materials",
  }),
);

/** @param {Path} path */
export function sectionOf(path) {
  return SECTIONS.get(String(path[0])) ?? "more";
}

/**
 * Opens the form of a key, and puts the cursor in its field.
 * @param {Path} path
 */
export function reveal(path, focus = true) {
  if (!path.length) return;
  if (path[0] === "truss") {
    const selection = path[1] === "nodes" && path[2] ? [`node:${path[2]}`] : [];
    return update({ view: state.view === "utilisation" ? state.view : "forces", selection });
  }
  const entry = path.findIndex((step) => typeof step === "number");
  const part = path[1] === "outline" ? path.slice(0, 2) : path.slice(0, entry + 1);
  update({ view: "member", section: sectionOf(path), selection: part.length ? [idOf(part)] : [] });
  queueMicrotask(() => {
    const fields = [...document.querySelectorAll("[data-path]")];
    const element = path
      .map((_, i) => idOf(path.slice(0, path.length - i)))
      .map((id) => fields.find((field) => field.getAttribute("data-path") === id))
      .find(Boolean);
    for (
      let fold = element?.closest("details");
      fold;
      fold = fold.parentElement?.closest("details")
    )
      fold.open = true;
    element?.scrollIntoView({ block: "nearest" });
    const field = element?.querySelector("input");
    if (focus) field?.focus();
    if (focus) field?.select();
  });
}

export function revealSelection() {
  const [id] = state.selection;
  if (!id || state.view !== "member") return;
  reveal(
    id.split("/").map((step) => (/^\d+$/.test(step) ? Number(step) : step)),
    false,
  );
}
