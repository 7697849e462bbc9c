// Rows that are pasted in the editor's table of phases. Headings say which column is which, and rows are added at need.
import { enter, isShown, part } from "./entries.js";
import { folded, PasteError, textFor } from "./paste.js";
import { cellsOf, headings, keyOf, newKey, order, setOrder } from "./rows.js";

const UNIT = /\s*[([](.*)[)\]]$/;
const quoted = (words) => words.map((word) => `“${word}”`).join(", ");

// Reads a heading such as "Duration (weeks)". Its unit goes with each number, so that the server checks it.
function columnOf(heading) {
  const words = folded(heading.replace(UNIT, ""));
  const spellings = [words, words.replace(/^(phase|test)/, "")];
  const column = headings().findIndex(({ dataset }) => dataset.headers.split("|").some((name) => spellings.includes(folded(name))));
  const unit = heading.match(UNIT)?.[1] ?? words.match(/^(?:test)?(hours|miles|trials)$/)?.[1] ?? "";
  return { heading, column, unit: folded(unit) === folded(part("unit").textContent) ? "" : unit };
}

function byHeadings(cells) {
  const columns = cells.map(columnOf);
  const known = columns.filter(({ column }) => column >= 0);
  const hasNumber = cells.some((cell) => /^[\d.,\s]+$/.test(cell));
  if (hasNumber || !known.length) return null;
  const twins = known.filter((one) => known.some((other) => other !== one && other.column === one.column));
  if (twins.length) throw new PasteError(`${quoted(twins.map(({ heading }) => heading))} head the same column. Copy only one.`);
  return columns;
}

function byPosition(field, width) {
  const cells = cellsOf(keyOf(field));
  const shown = cells.slice(cells.indexOf(field)).filter(isShown);
  return Array.from({ length: width }, (_, index) => ({ heading: `column ${index + 1}`, column: cells.indexOf(shown[index]) }));
}

// A phase that is named keeps its own row, and so its rationale. Any other takes the row that it falls on, if it can.
function rowsFor(names, top) {
  const keys = order();
  const free = new Map(keys.map((key) => [cellsOf(key)[0].value.trim(), key]));
  const own = names.map((name, index) => name && names.indexOf(name) === index && free.get(name));
  return own.map((key, index) => key || (keys[top + index] && !own.includes(keys[top + index]) ? keys[top + index] : newKey()));
}

export function pastePhases(field, pasted) {
  const headed = pasted.length > 1 && byHeadings(pasted[0]);
  const columns = headed || byPosition(field, Math.max(...pasted.map((cells) => cells.length)));
  const nameAt = columns.findIndex(({ column }) => column === 0);
  const isTotal = (cells) => /^(grand |sub)?totals?:?$/i.test(cells[nameAt] ?? "");
  const lines = pasted.slice(headed ? 1 : 0).filter((cells) => nameAt < 0 || (cells.some(Boolean) && !isTotal(cells)));
  const [keys, top] = [order(), order().indexOf(keyOf(field))];
  const rows = rowsFor(lines.map((cells) => cells[nameAt]), top);
  const texts = lines.flatMap((cells, line) => columns.flatMap(({ column, unit }, index) => {
    if (column < 0 || index >= cells.length) return [];
    const target = cellsOf(rows[line])[column];
    const cell = unit && target.dataset.step && /\d$/.test(cells[index]) ? `${cells[index]} ${unit}` : cells[index];
    return [[target, textFor(target, cell, `In pasted row ${line + 1}, ${headings()[column].textContent}`)]];
  }));
  const others = (some) => some.filter((key) => !rows.includes(key));
  for (const [target, text] of texts) enter(target, text);
  setOrder([...others(keys.slice(0, top)), ...rows, ...others(keys.slice(top))]);
  const lost = columns.filter(({ column }, index) => column < 0 && lines.some((cells) => cells[index])).map(({ heading }) => heading);
  const left = [...(lost.length ? [quoted(lost)] : []), ...(pasted.some(isTotal) ? ["the total"] : [])].join(" and ");
  return `Pasted ${lines.length} row${lines.length === 1 ? "" : "s"}${left && `, and left out ${left}`}.`;
}
