// Opening and saving the case, and watching its file for changes made elsewhere.

import { problems, settledReading } from "./core/answers.js";
import { ask, asRefusal, CONFLICT } from "./core/server.js";
import { isUnsaved, replace, say, state, update } from "./core/state.js";
import { findDrafts, forgetOwnDraft, withStorage } from "./drafts.js";
import { askForName, confirmFaultySave, showConflict, showNotice } from "./panels/dialogs.js";

const WATCH = 2000; // ms between looks at the file
let isSaving = false;

export async function start() {
  try {
    const own = withStorage(() => sessionStorage.getItem(`eso-file:${location.pathname}`));
    const name = own ?? (location.search === "?new" ? "" : null);
    const { forms, document, drafts, drawingVersion } = await ask("start", { name });
    const view = document.data?.truss ? "forces" : "member";
    update({ forms, saved: document, data: document.data, drawingVersion, view });
    findDrafts(drafts);
    rememberFile();
    setInterval(watch, WATCH);
  } catch (error) {
    showNotice("The case cannot be opened", asRefusal(error).message);
  }
}

/** So that a reload comes back to this file, though another tab has saved under a new name. */
function rememberFile() {
  const { file } = state.saved;
  withStorage(() => sessionStorage.setItem(`eso-file:${location.pathname}`, file));
}

async function watch() {
  const { saved } = state;
  const status = await ask("status").catch(() => null);
  if (!status || isSaving || saved !== state.saved || state.beforeDrag) return;
  const { drawingVersion } = status;
  if (drawingVersion !== state.drawingVersion) update({ drawingVersion });
  const changedOnDisk = status.version !== saved.version;
  const isNews = changedOnDisk && !state.changedOnDisk;
  if (changedOnDisk !== state.changedOnDisk) update({ changedOnDisk });
  if (isNews && status.version && !isUnsaved()) await reload(true);
}

/** Takes the case from disk. Undo brings back what the page held. */
export async function reload(onlyIfSaved = false) {
  try {
    const saved = await ask("open");
    if (state.beforeDrag || (onlyIfSaved && isUnsaved())) return;
    Object.assign(state, {
      saved,
      changedOnDisk: false,
      dialog: onlyIfSaved ? state.dialog : null,
    });
    replace(saved.data ?? {});
    say(`Loaded ${saved.file}, which had changed on disk.`);
  } catch (error) {
    say(asRefusal(error).message);
  }
}

export function save() {
  return whenAccepted(state.saved.file ? () => saveOver() : () => askForName(write));
}

export function saveAs() {
  return whenAccepted(() => askForName(write));
}

/**
 * A case that the command line would refuse is saved only if the user insists.
 * @param {() => void} proceed
 */
async function whenAccepted(proceed) {
  if (state.beforeDrag) return;
  update({ preview: null });
  const reading = await settledReading();
  const refused =
    (reading?.problems ?? problems()).length > 0 || reading?.forces?.balanced === false;
  if (refused) confirmFaultySave(proceed);
  else proceed();
}

async function saveOver() {
  const refusal = await write(null);
  if (refusal?.status === CONFLICT) showConflict(refusal.message, reload, () => askForName(write));
  else if (refusal) showNotice("The case was not saved", refusal.message);
}

/**
 * Returns the refusal, if there is one.
 * @param {string | null} name of a new file
 */
async function write(name) {
  if (isSaving) return null;
  isSaving = true;
  try {
    const { data } = state;
    const saved = await ask("save", { data, name, version: state.saved.version });
    forgetOwnDraft();
    update({ saved: { ...saved, data }, changedOnDisk: false, dialog: null });
    rememberFile();
    say(`Saved ${saved.file}.`);
    return null;
  } catch (error) {
    return asRefusal(error);
  } finally {
    isSaving = false;
  }
}
