// The bar at the top, and the notices under it.

import { h } from "../core/dom.js";
import { isUnsaved, redo, state, undo } from "../core/state.js";
import { discard, restore } from "../drafts.js";
import { reload, save, saveAs } from "../files.js";
import { design, produce } from "../jobs.js";
import { button, icon, iconButton } from "./controls.js";
import { showHelp } from "./dialogs.js";

export function header() {
  const brand = h("h1.brand", null, h("img", { src: "icon.svg", alt: "" }), "eso-stm");
  if (!state.data)
    return h(
      "header",
      null,
      brand,
      h("span.muted", null, "Strut-and-tie design of concrete members"),
    );
  const idle = { disabled: Boolean(state.job) || !state.online };
  const { file } = state.saved;
  return h(
    "header",
    null,
    brand,
    h(
      "span.file",
      null,
      h("strong", null, file || "New case"),
      h("span.muted", null, !file ? "not saved yet" : isUnsaved() ? "unsaved changes" : "saved"),
    ),
    h(
      "div.buttons",
      null,
      state.saved.hasGallery &&
        h(
          "a.button",
          {
            href: "?new",
            target: "_blank",
            rel: "noopener",
            title: "Another member, in a new tab",
          },
          "New",
        ),
      button("Save", save, { title: "Ctrl + S" }),
      button("Save as…", saveAs, { title: "Ctrl + Shift + S" }),
      iconButton("undo", "Undo", undo, { disabled: !state.past.length }),
      iconButton("redo", "Redo", redo, { disabled: !state.future.length }),
    ),
    h("span.spacer"),
    button([icon("play"), "Design"], design, {
      class: "primary",
      title: "Find the truss and its reinforcement (Ctrl + Enter)",
      ...idle,
    }),
    h(
      "div.buttons",
      null,
      button("Report", () => produce("report"), {
        title: "The calculation, with every check",
        ...idle,
      }),
      button("Drawings", () => produce("drawings"), {
        title: "The drawing sheet, the DXF and the bar schedule",
        ...idle,
      }),
      button("Assess", () => produce("assess"), {
        title: "The strut-and-tie capacity with this steel",
        ...idle,
      }),
      button("Simulate", () => produce("simulate"), {
        title: "Load it to failure by nonlinear analysis",
        ...idle,
      }),
    ),
    button("Keys", showHelp, { class: "plain", title: "?" }),
  );
}

export function banners() {
  const [draft] = state.drafts;
  /** @type {(key: string, words: string, ...buttons: Child[]) => VNode} */
  const banner = (key, words, ...buttons) =>
    h("div.banner", { key, role: "alert" }, h("span", null, words), ...buttons);
  const when =
    draft && new Date(draft.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return h(
    "div",
    null,
    !state.online &&
      banner(
        "stopped",
        "The editor's server has stopped, so nothing can be checked or saved. Your work is kept: run eso edit again, and it will be offered.",
      ),
    state.online &&
      state.changedOnDisk &&
      banner(
        "changed",
        `${state.saved.file} has changed on disk, and will not be saved over.`,
        button("Load the file", () => reload()),
        button("Save mine as…", saveAs),
      ),
    draft &&
      banner(
        "draft",
        `There is unsaved work from ${when}, in another tab or an earlier session.`,
        button("Restore it", () => restore(draft)),
        button("Discard it", () => discard(draft)),
      ),
  );
}
