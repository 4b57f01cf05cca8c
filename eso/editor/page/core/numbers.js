// Numbers as typed and as shown. A value with a unit, such as "7 m", is read only by the server.

import { valueAt } from "./paths.js";
import { state, units } from "./state.js";

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)$/;

/**
 * What a field's text puts in the case: a number if it is plainly one, and else the text.
 * @param {string} text
 */
export function typed(text) {
  const trimmed = text.trim();
  if (!trimmed) return undefined;
  return PLAIN.test(trimmed) && trimmed.length < 16 ? Number(trimmed) : trimmed;
}

/**
 * A typed value in the case's units; NaN if it cannot be read, or has not been yet.
 * @param {Typed} value
 * @returns {number}
 */
export function numberOf(value, dimension = "length") {
  if (typeof value === "number") return value;
  return valueAt(state.reading?.quantities, [dimension, String(value)]) ?? Number.NaN;
}

/**
 * @param {Typed} pair
 * @returns {Point | null}
 */
export function pointOf(pair, dimension = "length") {
  if (!Array.isArray(pair) || pair.length !== 2) return null;
  const [x, y] = pair.map((value) => numberOf(value, dimension));
  return Number.isFinite(x + y) ? [x, y] : null;
}

/**
 * Without the noise of arithmetic, so that a saved file reads 350 and not 349.99999999999994.
 * @param {number} value
 */
export function tidy(value) {
  return Number(value.toFixed(6)) + 0;
}

/**
 * The pair with new numbers. One that has not changed stays as it was typed.
 * @param {Typed} old
 * @param {Point} point
 */
export function retyped(old, point) {
  return point.map((value, i) =>
    Math.abs(numberOf(old?.[i]) - value) < 1e-9 ? old[i] : tidy(value),
  );
}

/** @param {string} dimension */
export function unitOf(dimension, system = units()) {
  return state.forms.units[system][dimension] ?? "";
}

/**
 * To about four figures, with a true minus sign.
 * @param {number} value
 */
export function figures(value, count = 4) {
  const large = Math.abs(value) >= 10 ** (count - 1);
  const rounded = large ? Math.round(value) : Number(Number(value.toFixed(4)).toPrecision(count));
  return String(rounded + 0).replace("-", "−");
}

/**
 * @param {number} value
 * @param {string} dimension
 */
export function quantity(value, dimension, system = units()) {
  return `${figures(value)}\u00a0${unitOf(dimension, system)}`.trim();
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * With a capital first, unless that is a symbol such as φ.
 * @param {string} text
 */
export function capital(text) {
  return text.replace(/^[a-z]/, (letter) => letter.toUpperCase());
}
