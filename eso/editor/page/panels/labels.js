// What the forms call each key. One that is not listed goes by its own name.

import { capital } from "../core/numbers.js";

const KEYS = new Map(
  Object.entries({
    fc: "Strength f′c",
    fy: "Yield strength fy",
    E: "Modulus E",
    poisson: "Poisson's ratio",
    lightweight_factor: "Lightweight λ",
    at: "Centre",
    plate: "Plate length",
    width: "Plate width",
    fix: "Holds",
    stiffness: "Spring stiffness",
    anchored: "Tied down, so it may pull",
    "Bar.anchored": "Anchored at both ends",
    inside: "Acts within the concrete",
    pattern: "May be present or absent",
    case: "Load case",
    intensity: "Line load",
    x: "Horizontal",
    y: "Vertical",
    points: "Corner",
    "Bar.points": "Point",
    tie_bar: "Main bar size",
    web_bar: "Web bar size",
    factors: "Replace a factor",
    project: "Title block",
    optimise: "Topology optimisation",
    extract: "Search for the truss",
    simulate: "Nonlinear analysis",
    web: "Existing mesh",
  }),
);

const CHOICES = new Map(
  Object.entries({
    "fix xy": "Both ways (pinned)",
    "fix y": "Vertically (roller)",
    "fix x": "Horizontally (roller)",
    "method eso": "ESO",
    "method beso": "BESO",
    "index pi_d": "Displacement (PI d)",
    "index pi_vm": "Von Mises stress (PI vM)",
    "ties practical": "On straight bar lines",
    "ties orthogonal": "Level and upright only",
    "ties any": "Anywhere",
  }),
);

const ENTRIES = new Map(
  Object.entries({ openings: "Opening", bar: "Existing bar", points: "Corner" }),
);

/** The names of the two parts of a pair that is not a point. */
export const PARTS = new Map([
  ["x", ["from", "to"]],
  ["y", ["from", "to"]],
]);

/** @type {(table: string, name: string) => string} */
export function labelOf(table, name) {
  return KEYS.get(`${table}.${name}`) ?? KEYS.get(name) ?? capital(name.replaceAll("_", " "));
}

/** @type {(path: Path, choice: Typed) => string} */
export function choiceLabel(path, choice) {
  if (typeof choice === "boolean") return choice ? "Yes" : "No";
  return CHOICES.get(`${path.at(-1)} ${choice}`) ?? capital(String(choice));
}

/**
 * A key in words, such as "Load 2" or "Concrete, strength f′c".
 * @param {Path} path
 */
export function nameOf(path) {
  const steps =
    ["geometry", "optimise"].includes(String(path[0])) && path.length > 1 ? path.slice(1) : path;
  const words = steps.flatMap((step, i) => {
    const next = steps[i + 1];
    if (typeof step === "number") return [];
    return typeof next === "number"
      ? `${ENTRIES.get(step) ?? capital(step)} ${next + 1}`
      : labelOf("", step);
  });
  return words
    .map((word, i) => (i ? word.replace(/^[A-Z](?=[a-z])/, (c) => c.toLowerCase()) : word))
    .join(", ");
}
