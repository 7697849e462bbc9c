// The editor: saving, downloading, and following the file.
import { ask, attachButtons, enable, keepPlace, NO_ANSWER, restorePlace, say } from "./answers.js";
import { changed, enter, entries, fields, fieldsByPath, isShown, part, post, valueOf } from "./entries.js";
import { afterChange, afterSave, canRedo, canUndo, forget, pathWith, remember, stateNow, travel } from "./history.js";
import "./keys.js";
import { fold } from "./layout.js";
import { withdrawOptions } from "./options.js";
import { attachPaste } from "./paste.js";
import { pastePhases } from "./paste_phases.js";
import { refreshAfter, version, watch } from "./refresh.js";
import { addRow, labelRows, readRows, savedOrder, showEntries } from "./rows.js";

let isDirty = false;
let conflicts = [];
let written = null; // What the last save wrote, until the page shows it.
let last = null; // What the page had when it was last swapped out.
const editor = () => document.getElementById("what-if");
const fileName = () => editor().dataset.file;

function showState() {
  const isNew = "new" in editor().dataset;
  part("state").textContent = isNew ? "Not saved yet" : isDirty ? "Unsaved changes" : "No unsaved changes";
  editor().classList.toggle("dirty", isDirty);
  enable(part("undo"), canUndo());
  enable(part("redo"), canRedo());
  part("conflict").hidden = !conflicts.length;
  const list = conflicts.map(([words]) => words).join("; ");
  part("conflict").firstChild.textContent = `${fileName()} has changed on disk where you have entries: ${list}.`;
}

function update() {
  isDirty = entries.size > 0; // Until the server says whether they change the plan.
  labelRows();
  fold();
  withdrawOptions();
  showState();
}

function step(by) {
  travel(by);
  update();
  say("");
  ask();
}

function reset() {
  entries.clear();
  conflicts = [];
  showEntries();
  changed();
}

function useExamples() {
  const wanted = fields().filter((field) => field.dataset.example && isShown(field) && valueOf(field) === field.dataset.saved);
  const rowsBegun = fields(document.querySelector(".what-if-phases")).filter((field) => entries.has(field.name));
  for (const field of wanted) if (!(rowsBegun.length && field.closest("table"))) enter(field, field.dataset.example);
  changed();
}

function settle(takesTheirs) {
  for (const [, take] of takesTheirs ? conflicts : []) take();
  conflicts = [];
  showEntries();
  changed();
  part("save").focus();
}

async function write() {
  if (conflicts.length) {
    say("Not saved. First choose between your entries and the file’s values.", true);
    return part("mine").focus();
  }
  if (!version()) return say(`Not saved, because ${fileName()} cannot be read as it is now. Your entries are kept.`, true);
  say("Saving…");
  const sent = stateNow();
  const reply = await post(`save/${version()}`);
  if (reply.invalid) document.querySelector("#what-if :is([aria-invalid=true], .needed)")?.focus();
  if (reply.refused) say(reply.refused, true);
  else written = { sent, version: reply.version, names: new Map(Object.entries(reply.names)) };
}

const save = () => refreshAfter(write).catch(() => say(`${written ? "Saved" : "Not saved"}. ${NO_ANSWER}`, true));

async function download(format) {
  if (isDirty) return say("A document is made from the saved plan, so save your changes first.", true);
  const name = `${fileName().replace(/\.[^.]*$/, "")}.${format}`;
  say(`Making ${name}…`);
  try {
    const reply = await fetch(`download/${format}`);
    if (!reply.ok) return say(reply.status === 409 ? await reply.text() : NO_ANSWER, true);
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await reply.blob()), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    const warnings = decodeURIComponent(reply.headers.get("Relgrowth-Warnings") ?? "");
    say(`${name} is in your browser’s downloads. ${warnings}`.trim(), Boolean(warnings));
  } catch {
    say(NO_ANSWER, true);
  }
}

function keep() {
  if (!editor()) return;
  const { textContent, className } = part("notice");
  last = { fields: fieldsByPath(), rows: savedOrder(), version: version() || last?.version, notice: [textContent, Boolean(className)] };
  keepPlace();
}

function restore() {
  if (!editor()) return;
  readRows();
  const names = written?.names ?? new Map();
  if (written) {
    afterSave(written.sent, names);
    say(written.version === version() ? `Saved ${fileName()}.` : `Saved ${fileName()}, but it has since changed on disk.`);
  } else if (last && version() && version() !== last.version) {
    const own = entries.size;
    conflicts = [...conflicts, ...afterChange(last.fields, last.rows)];
    const unsaved = last.notice[0].startsWith("Not saved") ? "Not saved. " : "";
    say(`${unsaved}${fileName()} changed on disk, and the page now shows that version${own ? ", with your entries kept" : ""}.`, own > 0);
  } else {
    showEntries();
    if (last) say(...last.notice);
    else forget();
  }
  written = null;
  update();
  restorePlace((path) => pathWith(names, path));
  ask();
}

document.addEventListener("preview:entered", ({ detail }) => {
  remember(detail);
  update();
});
document.addEventListener("preview:answered", ({ detail }) => {
  isDirty = detail.dirty;
  showState();
});
document.addEventListener("preview:leaving", keep);
document.addEventListener("preview:shown", restore);
document.addEventListener("keydown", (event) => {
  if (!editor() || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  const action = { s: save, z: () => step(event.shiftKey ? 1 : -1), y: () => step(1) }[event.key.toLowerCase()];
  if (action) event.preventDefault();
  action?.();
});
window.addEventListener("beforeunload", (event) => isDirty && event.preventDefault());
attachButtons({
  save, reset, add: addRow, examples: useExamples,
  undo: () => step(-1), redo: () => step(1), mine: () => settle(false), theirs: () => settle(true),
  pdf: () => download("pdf"), docx: () => download("docx"), xlsx: () => download("xlsx"),
});
attachPaste(pastePhases);
restore();
watch();
