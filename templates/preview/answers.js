// Sends the entries and shows what the server answers. The page holds no formula.
import { entries, fields, fieldsByPath, labelOf, part, post } from "./entries.js";
import { edition } from "./refresh.js";

export const NO_ANSWER = "The preview gave no answer. Check that it is still running in the terminal.";
const ERROR_DELAY = 500; // Milliseconds. "7" on the way to "75%" is not yet a mistake.
let [asking, askAgain, typing, errorTimer, kept] = [false, false, false, 0, null];

export function show(element, text) {
  if (element) Object.assign(element, { hidden: !text, textContent: text ?? "" });
}

export function say(text, isTrouble = false) {
  show(part("notice"), text);
  part("notice").classList.toggle("trouble", isTrouble);
  if (text) part("status").textContent = text;
}

export function enable(button, isEnabled) {
  button?.setAttribute("aria-disabled", String(!isEnabled)); // A disabled button would drop the keyboard's place.
}

// Gives each of these buttons, by the end of its id, its action.
export function attachButtons(actions) {
  document.addEventListener("click", ({ target }) => {
    if (!target.matches("#what-if button:not([aria-disabled=true])")) return;
    actions[target.id.replace("what-if-", "")]?.();
  });
}

// One request is under way at a time, and only the answer to the latest entries is shown.
export async function ask(isTyping = false) {
  clearTimeout(errorTimer);
  [askAgain, typing] = [true, isTyping];
  if (asking || !part("results")) return;
  asking = true;
  part("results").setAttribute("aria-busy", "true");
  try {
    while (askAgain) {
      askAgain = false;
      const answer = await post("what-if");
      if (answer.edition !== edition()) continue;
      if (answer.results) showResults(answer);
      if (askAgain) continue;
      if (!typing || !Object.keys(answer.errors).length) showFields(answer);
      else errorTimer = setTimeout(showFields, ERROR_DELAY, answer);
    }
  } catch {
    markStale(`These results are out of date. ${NO_ANSWER}`);
  }
  asking = false;
  part("results")?.removeAttribute("aria-busy");
}

function showResults(answer) {
  part("results").innerHTML = answer.results;
  part("stale").hidden = true;
  if (part("notice").hidden) part("status").textContent = answer.announcement;
  showLines(answer.yaml ?? "");
}

function showLines(text) {
  part("yaml").value = text;
  part("yaml").rows = Math.min(12, text.split("\n").length);
  part("copy")?.replaceChildren("Copy");
  enable(part("copy"), text);
}

function markStale(text) {
  show(part("stale"), text);
  part("status").textContent = text;
  showLines("");
}

function showFields(answer) {
  const { errors, needed, changed, unused, derived, defaults } = answer;
  for (const field of fields()) {
    const { name, id, dataset } = field;
    const [isChanged, isUnused] = [changed.includes(name), unused.includes(name)];
    const remark = isUnused ? "not used" : isChanged ? `saved: ${dataset.saved || "none"}` : "";
    field.classList.toggle("changed", isChanged);
    field.classList.toggle("unused", isUnused);
    field.classList.toggle("needed", needed.includes(name));
    field.setAttribute("aria-invalid", String(name in errors));
    field.title = remark;
    document.querySelector(`[data-for="${id}"]`)?.replaceChildren(remark);
    show(document.getElementById(`${id}-error`), errors[name]);
    if ((derived || defaults[name] || !field.placeholder) && field.matches("[type=text], textarea")) {
      const standing = needed.includes(name) ? "" : derived?.[name] ?? (defaults[name] && `= ${defaults[name]}`);
      field.placeholder = standing || (dataset.example ? `e.g. ${dataset.example}` : dataset.hint ?? "");
    }
  }
  show(part("error"), errors[""]);
  enable(part("reset"), entries.size);
  const messages = Object.values(errors).join(" ");
  const marked = fields().filter(({ name }) => name in errors).map(labelOf).join("; ");
  const advice = !marked ? messages : `Correct the marked value, or press Esc in it (${marked}).`;
  const stale = part("results").firstChild ? "These results are for the last valid entries. " : "";
  if (!answer.results) markStale((stale + advice).trim());
  if (messages) part("status").textContent = messages;
  document.getElementById(`${document.activeElement.id}-error`)?.scrollIntoView({ block: "nearest" });
  document.dispatchEvent(new CustomEvent("preview:answered", { detail: answer }));
}

// Before the page is swapped, notes the user's place in it.
export function keepPlace() {
  const { name, id, selectionStart, selectionEnd } = document.activeElement;
  const scrolled = [...document.querySelectorAll(".what-if-inputs, .what-if-outputs")].map((pane) => pane.scrollTop);
  kept = { name, id, selectionStart, selectionEnd, scrolled, results: part("results") };
}

// `renamed` gives the path that a field has now.
export function restorePlace(renamed = (path) => path) {
  if (!kept?.results) return;
  part("results").replaceWith(kept.results);
  document.querySelectorAll(".what-if-inputs, .what-if-outputs").forEach((pane, index) => (pane.scrollTop = kept.scrolled[index]));
  const focused = kept.name ? fieldsByPath().get(renamed(kept.name)) : document.getElementById(kept.id);
  focused?.focus({ preventScroll: true });
  if (focused?.matches("[type=text], textarea")) focused.setSelectionRange(kept.selectionStart, kept.selectionEnd);
}

document.addEventListener("preview:entered", ({ detail }) => {
  say("");
  ask(Boolean(detail));
});
