// The editor's options for reducing risk. They take longer than an answer, so they are found once the entries rest.
import { enable, say } from "./answers.js";
import { changed, fieldsByPath, part, post, record } from "./entries.js";
import { ORDER, setOrder, showEntries } from "./rows.js";

const REST = 400; // Milliseconds.
let [timer, found, asked] = [0, [], null];

export function withdrawOptions() {
  clearTimeout(timer);
  asked = null;
  part("options").setAttribute("aria-busy", "true");
  for (const button of part("options").querySelectorAll("button")) enable(button, false);
}

function showOptions(reply) {
  if (part("options").contains(document.activeElement)) part("outputs").focus({ preventScroll: true });
  [part("options").innerHTML, found] = [reply.options ?? "", reply.entries];
  part("options").removeAttribute("aria-busy");
}

document.addEventListener("preview:answered", ({ detail: answer }) => {
  withdrawOptions();
  if (!("yaml" in answer)) return showOptions({});
  timer = setTimeout(async () => {
    const own = (asked = {});
    const reply = await post("options").catch(() => ({}));
    if (asked === own) showOptions(reply);
  }, REST);
});

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-option]:not([aria-disabled=true])")) return;
  const changes = new Map(found[target.dataset.option]);
  if (changes.has(ORDER)) setOrder(changes.get(ORDER).split("\n"));
  changes.delete(ORDER);
  const byPath = fieldsByPath();
  for (const [path, text] of changes) record(path, text, byPath.get(path)?.dataset.saved);
  showEntries();
  changed();
  part("outputs").scrollTop = 0;
  part("outputs").focus({ preventScroll: true });
  say(`${target.getAttribute("aria-label").replace("Apply", "Applied")}. Undo takes it back.`);
});
