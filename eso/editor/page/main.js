// Starts the page, and draws it again after every change.

import { follow } from "./core/answers.js";
import { h, patch } from "./core/dom.js";
import { isUnsaved, onChange, state, update } from "./core/state.js";
import { isKept, keepDraft } from "./drafts.js";
import { canvas } from "./draw/canvas.js";
import { start } from "./files.js";
import { onKey } from "./input/keyboard.js";
import { gallery } from "./panels/gallery.js";
import { banners, header } from "./panels/header.js";
import { legend } from "./panels/legend.js";
import { side } from "./panels/side.js";
import { statusBar, toolbar, viewTabs } from "./panels/toolbar.js";
import { verdictStrip } from "./panels/verdict.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));
let isDue = false;

function page() {
  const editor = state.data
    ? h(
        "main.editor",
        { key: "editor" },
        h(
          "section.stage",
          null,
          viewTabs(),
          toolbar(),
          h("div.sheet", null, canvas(), legend()),
          statusBar(),
        ),
        h("aside.side", { "aria-label": "Details" }, verdictStrip(), side()),
      )
    : gallery();
  const message = h(
    "div.message",
    { role: "status", class: state.message ? "on" : null },
    state.message,
  );
  return [header(), banners(), editor, message, state.dialog?.() ?? null];
}

function draw() {
  isDue = false;
  const name = state.saved.file || state.data?.name || "New member";
  document.title = `${isUnsaved() ? "• " : ""}${name} – eso-stm`;
  patch(root, page());
}

// At once and not at the next frame, so that no event finds a verdict of an earlier case on show.
onChange(() => {
  if (!isDue) queueMicrotask(draw);
  isDue = true;
});
onChange(follow);
onChange(keepDraft);

document.addEventListener("keydown", onKey);
document.addEventListener("focusin", ({ target }) => {
  const fieldHelp =
    (target instanceof Element && target.closest(".controls, .tick")?.getAttribute("title")) || "";
  if (fieldHelp !== state.fieldHelp) update({ fieldHelp });
});
window.addEventListener("beforeunload", (event) => {
  if (isUnsaved() && !isKept()) event.preventDefault();
});
start();
