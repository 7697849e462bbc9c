// A spreadsheet's keys: moving between rows, and stepping and restoring a value.
import { changed, enter, fields, isField, isShown } from "./entries.js";

// The fields that are in view, row by row, with the row and column of one of them.
export function placeOf(field) {
  const grid = [...document.querySelectorAll("#what-if .what-if-row")].filter(isShown).map((row) => fields(row).filter(isShown));
  const row = grid.findIndex((cells) => cells.includes(field));
  return [grid, row, grid[row].indexOf(field)];
}

function move(field, by) {
  const [grid, row, column] = placeOf(field);
  const next = grid[row + by]?.[column];
  (next?.dataset.kind === field.dataset.kind ? next : grid[row + by]?.[0])?.focus();
}

// Steps the number in "1,500", "80%" or "3 months", or the derived one that an empty field shows.
function stepped(field, direction) {
  const text = field.value.trim() || field.placeholder.replace(/^(=|e\.g\.) /, "");
  const [, digits, rest] = text.match(/^([1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|\d*\.?\d+)(\s*(?:%|[a-z][a-z ]*)?)$/i) ?? [];
  if (!digits) return field.value;
  const own = Number(field.dataset.step);
  const isFraction = !rest && digits < 1 && digits > 0;
  const step = rest.includes("%") && !field.dataset.saved.includes("%") ? 1 : isFraction ? Math.min(own, 0.01) : own;
  return Math.max(0, Number(digits.replaceAll(",", "")) + direction * step).toLocaleString("en-US", { maximumSignificantDigits: 12 }) + rest;
}

document.addEventListener("keydown", (event) => {
  const { target: field, key } = event;
  if (!isField(field) || event.ctrlKey || event.metaKey || event.isComposing) return;
  // A list and a paragraph have their own use for the arrows, and a paragraph for Enter.
  const arrows = field.matches("input") ? { ArrowDown: 1, ArrowUp: -1 } : {};
  const down = key === "Enter" && !field.matches("textarea") ? (event.shiftKey ? -1 : 1) : arrows[key];
  const steps = down && event.altKey && field.dataset.step && key !== "Enter";
  if (key === "Escape" || steps) {
    enter(field, steps ? stepped(field, -down) : field.dataset.saved);
    changed();
    field.select?.();
  } else if (!down) return;
  else if (!event.altKey) move(field, down);
  event.preventDefault();
});
document.addEventListener("focusin", ({ target }) => target.matches("#what-if input[type=text]") && target.select());
