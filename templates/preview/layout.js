// Which of the editor's fields are in view, under what labels, and the help for the one that is selected.
import { say, show } from "./answers.js";
import { fields, isField, labelOf, part, valueOf } from "./entries.js";
import { cellsOf, headings, order } from "./rows.js";

const opened = new Set(); // The ids of the buttons that have unfolded their rare fields.

// A rare field is folded away unless it has something to show.
export function fold() {
  const isUsed = (field) =>
    ![field.options?.[0].value ?? "", "false"].includes(valueOf(field)) || field === document.activeElement ||
    field.matches(".changed, .needed, [aria-invalid=true]");
  for (const row of document.querySelectorAll("fieldset .what-if-row")) row.classList.toggle("used", fields(row).some(isUsed));
  const rows = order().map(cellsOf);
  headings().forEach((heading, column) => {
    const cells = rows.map((row) => row[column]);
    const used = cells.some(isUsed);
    for (const each of [heading, ...cells.map((cell) => cell.parentElement)]) each.classList.toggle("used", used);
  });
  for (const button of document.querySelectorAll("#what-if .more")) {
    button.setAttribute("aria-expanded", String(opened.has(button.id)));
    button.textContent = button.textContent.replace(/^\w+/, opened.has(button.id) ? "Fewer" : "More");
  }
}

function showHelp(field) {
  const label = Object.assign(document.createElement("strong"), { textContent: `${labelOf(field)}. ` });
  const help = document.getElementById(field.getAttribute("aria-describedby").split(" ")[1]).textContent;
  const remark = field.dataset.kind !== "prose" && field.title && ` (${field.title})`;
  part("help").replaceChildren(label, help, remark || "");
}

// In a wide window the results have a scroll bar of their own, and the form stays where it is.
function jumpTo(place, bar) {
  const pane = part("outputs");
  if (pane.scrollHeight <= pane.clientHeight) place.scrollIntoView();
  else pane.scrollTop += place.getBoundingClientRect().top - bar.getBoundingClientRect().bottom;
}

document.addEventListener("preview:answered", ({ detail: { labels, hidden, rare, unit, remark } }) => {
  for (const row of document.querySelectorAll("fieldset .what-if-row")) {
    const [{ name, labels: [label] }] = fields(row);
    const [words, itsUnit] = labels[name];
    label.firstChild.textContent = words;
    label.lastChild.textContent = itsUnit && `(${itsUnit})`;
    for (const other of fields(row).slice(1)) other.setAttribute("aria-label", labelOf(other).replace(/^.*(?=: )/, () => words));
    row.hidden = hidden.includes(name);
    row.classList.toggle("rare", rare.includes(name));
  }
  part("unit").textContent = unit;
  show(part("remark"), remark);
  fold();
  if (isField(document.activeElement)) showHelp(document.activeElement);
});
document.addEventListener("focusin", ({ target, relatedTarget }) => {
  if (!isField(target)) return;
  showHelp(target);
  if (relatedTarget && !part("notice").matches(".trouble")) say("");
});
document.addEventListener("click", ({ target }) => {
  if (target.matches("#what-if [data-to]")) jumpTo(document.querySelector(target.dataset.to), target.parentElement);
  if (!target.matches("#what-if .more")) return;
  if (!opened.delete(target.id)) opened.add(target.id);
  fold();
});
