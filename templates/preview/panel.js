// The what-if panel, which writes no file.
import { ask, attachButtons, keepPlace, restorePlace } from "./answers.js";
import { changed, enter, entries, fields, fieldsByPath, part, put } from "./entries.js";
import "./keys.js";
import { attachPaste } from "./paste.js";
import { watch } from "./refresh.js";

let before = new Map(); // The fields of the page that was last swapped out.

async function copy() {
  try {
    await navigator.clipboard.writeText(part("yaml").value);
    part("copy").textContent = "Copied";
    part("status").textContent = "The changed lines are copied.";
  } catch {
    part("yaml").focus();
    part("yaml").select();
    part("status").textContent = "The changed lines are selected. Copy them from the keyboard.";
  }
}

function reset() {
  for (const field of fields()) enter(field, field.dataset.saved);
  changed();
}

// After a save, an entry stays unless the file now has another value there, or no such field.
function restore() {
  if (!part("results")) return;
  const now = fieldsByPath();
  for (const path of entries.keys()) if (now.get(path)?.dataset.saved !== before.get(path)?.dataset.saved) entries.delete(path);
  for (const [path, field] of now) put(field, entries.get(path) ?? field.dataset.saved);
  document.querySelector("#what-if details").open = sessionStorage.getItem("what-if") !== "closed";
  restorePlace();
  ask();
}

document.addEventListener("toggle", ({ target }) => {
  if (target.matches("#what-if details")) sessionStorage.setItem("what-if", target.open ? "open" : "closed");
}, true);
document.addEventListener("preview:leaving", () => {
  before = fieldsByPath();
  keepPlace();
});
document.addEventListener("preview:shown", restore);
attachButtons({ copy, reset });
attachPaste();
restore();
watch();
