// The editor's table of phases. A row's key is its phase's saved name or, for a new row, begins with a space.
import { changed, entries, fields, part, put, record } from "./entries.js";

export const ORDER = "phases"; // The entry that lists the keys of the rows.
const PATH = /^((?:rationale\.)?phases\[)(.*)(\][\w.]*)$/;
let [bodies, blank, saved] = [new Map(), null, []];

const table = () => document.querySelector(".what-if-phases");
export const headings = () => [...table().tHead.querySelectorAll("th")];
export const isNew = (key) => key.startsWith(" ");
export const newKey = () => ` ${crypto.getRandomValues(new Uint32Array(2)).join("_")}`;
export const savedOrder = () => [...saved];
export const order = () => entries.get(ORDER)?.split("\n").filter(Boolean) ?? savedOrder();
export const rowOf = (path) => path.match(PATH)?.[2];
export const inRow = (path, key) => path.replace(PATH, (_, before, __, after) => before + key + after);
export const keyOf = (element) => element.closest("[data-row]").dataset.row;
export const cellsOf = (key) => [...bodyOf(key).querySelectorAll("[data-saved]")];

// Takes the rows of a page that has just been shown as the saved ones.
export function readRows() {
  blank = part("new-row").tBodies[0];
  part("new-row").remove();
  bodies = new Map([...table().tBodies].map((body) => [body.dataset.row, body]));
  saved = [...bodies.keys()];
}

function bodyOf(key) {
  if (!bodies.has(key)) {
    const body = blank.cloneNode(false);
    body.innerHTML = blank.innerHTML.replace(/(?<=new-|\[ )ROW/g, key.trim());
    body.dataset.row = key;
    bodies.set(key, body);
  }
  return bodies.get(key);
}

export function setOrder(keys) {
  record(ORDER, keys.join("\n"), saved.join("\n"));
  for (const path of entries.keys()) if (rowOf(path) && !keys.includes(rowOf(path))) entries.delete(path);
  showEntries();
}

// Makes the whole form agree with the entries.
export function showEntries() {
  const wanted = order().map(bodyOf);
  const focused = document.activeElement;
  for (const body of [...table().tBodies]) if (!wanted.includes(body)) body.remove();
  wanted.forEach((body, index) => table().tBodies[index] === body || table().insertBefore(body, table().tBodies[index]));
  if (focused !== document.activeElement) focused.focus();
  for (const field of fields()) put(field, entries.get(field.name) ?? field.dataset.saved);
  labelRows();
}

export function labelRows() {
  const titles = headings().map((heading) => heading.textContent);
  [...table().tBodies].forEach((body, index) => {
    const cells = fields(body);
    const name = cells[0].value.trim() || `Row ${index + 1}`;
    cells.forEach((cell, column) => cell.setAttribute("aria-label", `${column ? name : `Row ${index + 1}`}: ${titles[column]}`));
    for (const button of body.querySelectorAll("button")) button.setAttribute("aria-label", `${button.title}: ${name}`);
  });
}

export function addRow() {
  const key = newKey();
  setOrder([...order(), key]);
  changed();
  cellsOf(key)[0].focus();
}

document.addEventListener("click", ({ target }) => {
  if (!target.matches("#what-if [data-action]")) return;
  const [keys, key, { action }] = [order(), keyOf(target), target.dataset];
  const [from, name] = [keys.indexOf(key), cellsOf(key)[0].value.trim() || "The row"];
  const to = from + (action === "up" ? -1 : 1);
  if (action !== "remove" && !keys[to]) return;
  keys.splice(from, 1);
  if (action !== "remove") keys.splice(to, 0, key);
  setOrder(keys.length ? keys : [newKey()]);
  changed();
  if (action !== "remove") part("status").textContent = `${name} is now row ${to + 1}.`;
  else {
    cellsOf(order()[from] ?? order().at(-1))[0].focus();
    part("status").textContent = `${name} is removed.`;
  }
});
