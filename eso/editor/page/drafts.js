// Unsaved work is copied after every change: to the server, which keeps it on disk, and to the
// browser's storage, which also has the changes that were made after the server stopped.

import { ask, asRefusal } from "./core/server.js";
import { isUnsaved, keyOf, replace, state, update } from "./core/state.js";

const DELAY = 250; // ms

/** Each loading of the page has a name of its own, since a duplicated tab shares its storage. */
const tab = crypto.randomUUID().replaceAll("-", "");
let [kept, safe, timer] = ["", true, 0];

/** @param {string} name */
const storageKey = (name) => `eso-draft:${state.saved.identity}:${name}`;

/**
 * A browser may refuse its storage, or have no room in it. Returns null then.
 * @template T
 * @param {() => T} use
 */
export function withStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

export function isKept() {
  return safe;
}

export function keepDraft() {
  const key = isUnsaved() ? `${state.saved.version} ${keyOf(state.data)}` : "";
  if (state.beforeDrag || key === kept) return;
  kept = key;
  clearTimeout(timer);
  if (!key) return forget(tab);
  const draft = { tab, time: Date.now(), version: state.saved.version, data: state.data };
  safe = withStorage(() => localStorage.setItem(storageKey(tab), JSON.stringify(draft))) !== null;
  timer = setTimeout(async () => {
    if (await ask("draft", draft).catch(() => null)) safe ||= key === kept;
  }, DELAY);
}

/** Forgets this tab's draft, before the case takes another name. */
export function forgetOwnDraft() {
  clearTimeout(timer);
  kept = "";
  forget(tab);
}

/** @param {string} name */
function forget(name) {
  withStorage(() => localStorage.removeItem(storageKey(name)));
  ask("draft", { tab: name }).catch(asRefusal);
}

/**
 * After a reload, the tab's own work comes back by itself. Any other is offered.
 * @param {Draft[]} onServer
 */
export function findDrafts(onServer) {
  const stored = withStorage(() =>
    Object.keys(localStorage)
      .filter((key) => key.startsWith(storageKey("")))
      .map((key) => JSON.parse(localStorage[key])),
  );
  /** @type {Draft[]} */
  const all = [...onServer, ...(stored ?? [])].sort((first, second) => first.time - second.time);
  const newest = [...new Map(all.map((draft) => [draft.tab, draft])).values()].reverse();
  const before = withStorage(() => sessionStorage.getItem("eso-tab"));
  withStorage(() => sessionStorage.setItem("eso-tab", tab));
  update({ drafts: newest.filter(({ data }) => keyOf(data) !== keyOf(state.saved.data)) });
  const own = state.drafts.find((draft) => draft.tab === before);
  if (own) restore(own);
}

/**
 * The work keeps the version that it started from, so it cannot be saved over a later one unasked.
 * @param {Draft} draft
 */
export function restore(draft) {
  const changedOnDisk = draft.version !== state.saved.version;
  state.saved = { ...state.saved, version: draft.version };
  state.changedOnDisk = changedOnDisk;
  replace(draft.data);
  discard(draft);
}

/** @param {Draft} draft */
export function discard(draft) {
  forget(draft.tab);
  update({ drafts: state.drafts.filter((other) => other !== draft) });
}
