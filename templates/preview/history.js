// The editor's Undo and Redo, and carrying its entries over to a file that has changed.
import { entries, fields, fieldsByPath, labelOf, valueOf } from "./entries.js";
import { inRow, isNew, newKey, ORDER, order, rowOf, savedOrder, setOrder, showEntries } from "./rows.js";

// A state holds every value, and not only the entries, so that it can be restored after a save.
let [states, at, typedIn] = [[], -1, null];

export const canUndo = () => at > 0;
export const canRedo = () => at < states.length - 1;

export function stateNow() {
  const values = new Map(fields().map((field) => [field.name, valueOf(field)]));
  return { rows: order(), values, entered: [...entries.keys()].filter((path) => values.has(path)) };
}

// `names` gives the new key of each row that has one.
export const pathWith = (names, path) => (names.has(rowOf(path)) ? inRow(path, names.get(rowOf(path))) : path);

function renamed({ rows, values, entered }, names) {
  return {
    rows: rows.map((key) => names.get(key) ?? key),
    values: new Map([...values].map(([path, text]) => [pathWith(names, path), text])),
    entered: entered.map((path) => pathWith(names, path)),
  };
}

function restore({ rows, values, entered }) {
  entries.clear();
  setOrder(rows);
  for (const { name, dataset } of fields()) {
    if (values.has(name) && values.get(name) !== dataset.saved && !entered.includes(name)) entries.set(name, values.get(name));
  }
  for (const path of entered) entries.set(path, values.get(path));
  showEntries();
}

// All that is typed in one visit to a field is one step.
export function remember(field = null) {
  if (!field || field !== typedIn) at += 1;
  [states, typedIn] = [[...states.slice(0, at), stateNow()], field];
}

export function forget() {
  at = -1;
  remember();
}

export function travel(by) {
  if (!states[at + by]) return;
  [at, typedIn] = [at + by, null];
  restore(states[at]);
}

// The file now holds the state `sent`, with these names for its rows. What was typed since is still to be saved.
export function afterSave(sent, names) {
  const gone = [...new Set(states.flatMap(({ rows }) => rows))].filter((key) => !names.has(key));
  const all = new Map([...gone.map((key) => [key, newKey()]), ...names]);
  states = states.map((state) => renamed(state, all));
  const [now, then] = [states[at], renamed(sent, all)];
  const later = [...now.values].filter(([path, text]) => then.values.get(path) !== text);
  const rows = now.rows.filter((key) => !isNew(key) || !then.rows.includes(key) || later.some(([path]) => rowOf(path) === key));
  restore({ rows, values: new Map(later), entered: [] });
  [states[at], typedIn] = [stateNow(), null];
}

// Another program has changed the file, whose fields and rows were `before` and `rowsBefore`. Every entry is kept.
// Returns the conflicts, each as its words and the way to take the file's side of it.
export function afterChange(before, rowsBefore) {
  for (const [path, text] of entries) if (before.get(path)?.dataset.saved === text) entries.delete(path);
  const [mine, theirs, conflicts] = [entries.get(ORDER)?.split("\n") ?? rowsBefore, savedOrder(), []];
  const kept = (keys) => keys.filter((key) => mine.includes(key) && rowsBefore.includes(key) && theirs.includes(key)).join("\n");
  const [first, second] = kept(mine) === kept(rowsBefore) ? [theirs, mine] : [mine, theirs];
  let rows = [...first];
  second.forEach((key, index) => rows.includes(key) || rows.splice(rows.indexOf(second[index - 1]) + 1, 0, key));
  const names = new Map();
  for (const key of rowsBefore.filter((each) => !mine.includes(each) || !theirs.includes(each))) {
    if (![...entries.keys()].some((path) => rowOf(path) === key)) rows = rows.filter((other) => other !== key);
    else if (!isNew(key)) {
      names.set(key, newKey());
      conflicts.push([`${key} is no longer there`, () => setOrder(order().filter((other) => other !== names.get(key)))]);
    }
  }
  const state = renamed({ ...states[at], rows, entered: [...entries.keys()].filter((path) => path !== ORDER) }, names);
  const isMine = (path) => state.entered.includes(path) || [...names.values()].includes(rowOf(path));
  restore({ ...state, values: new Map([...state.values].filter(([path]) => isMine(path))) });
  for (const [path, field] of fieldsByPath()) {
    const { saved } = field.dataset;
    if (entries.get(path) === saved) entries.delete(path);
    if (!entries.has(path) || !before.has(path) || before.get(path).dataset.saved === saved) continue;
    conflicts.push([`${labelOf(field)} is now ${saved || "empty"}`, () => entries.delete(path)]);
  }
  forget();
  return conflicts;
}
