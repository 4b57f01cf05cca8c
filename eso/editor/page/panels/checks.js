// Checks with their arithmetic, and the list of all of them.

import { h } from "../core/dom.js";
import { capital } from "../core/numbers.js";
import { state, update } from "../core/state.js";
import { bullets, button, fold, group } from "./controls.js";

const GOVERNING = 8; // checks that are listed before the rest are folded away

/** @param {Check[]} checks */
export function worstFirst(checks) {
  /** Detailing is often at its limit by choice, so strength comes before it. */
  const rank = (/** @type {Check} */ { ok, group, utilisation }) =>
    Math.min(utilisation ?? 9, 9) + (ok ? 0 : 20) + (group === "strength" ? 10 : 0);
  return checks.toSorted((first, second) => rank(second) - rank(first));
}

/**
 * Selects what a check is about.
 * @param {Check} check
 */
export function showCheck(check) {
  const isOfNode = check.node !== null && check.members.length !== 1;
  const ids = isOfNode
    ? [`node:${check.node}`]
    : check.members.slice(0, 1).map((id) => `member:${id}`);
  const view = state.view === "forces" ? state.view : "utilisation";
  update({ view, selection: ids.length ? ids : [`subject:${check.subject}`] });
}

/**
 * The server marks a formula's symbols and subscripts. Only those two kinds of element are kept.
 * @param {Node} node
 * @returns {Child}
 */
function symbols(node) {
  const inner = [...node.childNodes].map((child) =>
    child instanceof Element ? symbols(child) : child.textContent,
  );
  return node.nodeName === "VAR" || node.nodeName === "SUB"
    ? h(node.nodeName.toLowerCase(), null, inner)
    : inner;
}

/** @type {(check: Check) => VNode} */
function usage({ ok, utilisation, shown }) {
  const meter = h("progress", { value: Math.min(utilisation ?? 1, 1), "aria-hidden": true });
  return h(
    "span.usage",
    { class: ok ? null : "failed" },
    meter,
    h("strong", null, `${ok ? "" : "✕ "}${shown.utilisation}`),
  );
}

/** @param {Check} check */
export function arithmetic(check) {
  const several = (state.reading?.combinations.length ?? 0) > 1 && check.combination !== "all";
  const formula = new DOMParser().parseFromString(check.symbols, "text/html").body;
  return h(
    "article.check",
    { class: check.ok ? null : "failed" },
    h("div.title", null, h("h3", null, capital(check.name)), usage(check)),
    h(
      "p.muted",
      null,
      [check.clause === "audit" ? "Audit" : check.clause, several && check.combination]
        .filter(Boolean)
        .join(" · "),
    ),
    h("p.formula", null, symbols(formula)),
    h("p", null, check.substituted),
    h(
      "p",
      null,
      "Needs ",
      h("strong", null, check.shown.demand),
      ", has ",
      h("strong", null, check.shown.capacity),
    ),
    check.remedy && h("p.remedy", null, capital(check.remedy)),
  );
}

/** @param {Check[]} checks */
function list(checks) {
  return h(
    "ul.rows",
    null,
    checks.map((check) =>
      h(
        "li",
        null,
        button([h("span", null, capital(check.name)), usage(check)], () => showCheck(check), {
          class: "plain",
        }),
      ),
    ),
  );
}

/** @param {Verdict} design */
export function allChecks({ ok, checks, remedies, warnings, assumptions }) {
  const ranked = worstFirst(checks);
  const failed = ranked.filter(({ ok }) => !ok).length;
  const count = Math.min(failed || GOVERNING, GOVERNING);
  return [
    group(
      failed > count
        ? "The worst failures"
        : failed
          ? "Checks that fail"
          : "Checks with the least reserve",
      list(ranked.slice(0, count)),
      fold("The other checks, and the audit", false, list(ranked.slice(count))),
    ),
    !ok &&
      remedies?.length !== 0 &&
      group("Suggested changes", remedies ? bullets(remedies) : h("p.hint", null, "Trying some…")),
    warnings.length > 0 && h("div.warnings", null, group("Warnings", bullets(warnings))),
    fold("Scope and code assumptions", false, bullets(assumptions)),
  ];
}
