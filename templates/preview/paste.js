// Cells that are pasted from a spreadsheet. They are all entered or, if one cannot be, none is.
import { say } from "./answers.js";
import { changed, enter, isField, labelOf } from "./entries.js";
import { placeOf } from "./keys.js";

export class PasteError extends Error {}
export const folded = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const FLAGS = [[/^(true|yes|y|on|x|1|✓|✔)$/i, "true"], [/^(false|no|n|off|0|none|n\/a|[-–—]?)$/i, "false"]];
const SHORT = { dt: "developmental", ot: "operational" };

// A spreadsheet puts quotes around a cell that has a line break or a tab.
function cellsOf(text) {
  const lines = [[]];
  const whole = text.replace(/\r\n?/g, "\n").replace(/\n*$/, "\n");
  for (const [, quoted, plain, end] of whole.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}

// Returns what a cell stands for in a field. A box or a list cannot hold a mistake for the server to explain.
export function textFor(field, cell, place = labelOf(field)) {
  const { kind } = field.dataset;
  if (kind !== "flag" && kind !== "choice") return kind === "prose" ? cell : cell.replace(/\s+/g, " ");
  const options = [...(field.options ?? [])];
  const word = SHORT[folded(cell)] ?? folded(cell);
  const option = cell ? options.find(({ value, text }) => [value, text].map(folded).includes(word)) : options[0];
  const text = kind === "flag" ? FLAGS.find(([pattern]) => pattern.test(cell))?.[1] : option?.value;
  if (text !== undefined) return text;
  const takes = kind === "flag" ? "yes or no" : options.map((each) => each.text).join(" or ");
  throw new PasteError(`${place} takes ${takes}, and its cell has “${cell}”. Check the order of the columns.`);
}

function fill(field, lines) {
  const [grid, top, left] = placeOf(field);
  const pairs = lines.flatMap((cells, down) => cells.map((cell, across) => [grid[top + down]?.[left + across], cell]));
  const texts = pairs.filter(([target]) => target).map(([target, cell]) => [target, textFor(target, cell)]);
  for (const [target, text] of texts) enter(target, text);
  return pairs.some(([target, cell]) => cell && !target) ? "Cells that lie beyond the form were left out." : "";
}

// `intoPhases` takes over in the table of phases. It returns what to tell the user.
export function attachPaste(intoPhases = fill) {
  document.addEventListener("paste", (event) => {
    const [field, text] = [event.target, event.clipboardData.getData("text/plain")];
    if (!isField(field) || field.matches("textarea") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    try {
      const remark = (field.closest(".what-if-phases") ? intoPhases : fill)(field, cellsOf(text));
      changed();
      say(remark);
    } catch (error) {
      if (!(error instanceof PasteError)) throw error;
      say(`Nothing was pasted. ${error.message}`, true);
    }
  });
}
