// The form's fields, and what has been entered in them.
export const entries = new Map(); // The text of each by its path, the latest last. Any other field has its saved value.
export const part = (name) => document.getElementById(`what-if-${name}`);
export const fields = (within = document) => [...within.querySelectorAll("#what-if [data-saved]")];
export const fieldsByPath = () => new Map(fields().map((field) => [field.name, field]));
export const isField = (element) => element.matches("#what-if [data-saved]");
export const isShown = (element) => element.offsetParent !== null;
export const labelOf = (field) => field.getAttribute("aria-label") ?? field.labels[0].firstChild.textContent;
export const valueOf = (field) => (field.type === "checkbox" ? String(field.checked) : field.value);

export function put(field, text) {
  if (field.type === "checkbox") field.checked = text === "true";
  else if (field.value !== text) field.value = text;
}

export function record(path, text, saved) {
  entries.delete(path);
  if (text !== saved) entries.set(path, text);
}

export function enter(field, text) {
  put(field, text);
  record(field.name, valueOf(field), field.dataset.saved);
}

// Follows each thing that the user does to the entries. `typedIn` is the field, while a value is being typed.
export function changed(typedIn = null) {
  document.dispatchEvent(new CustomEvent("preview:entered", { detail: typedIn }));
}

export function post(route, typed = entries) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify([...typed]) };
  return fetch(route, request).then((reply) => reply.json());
}

document.addEventListener("input", ({ target }) => {
  if (!isField(target)) return;
  enter(target, valueOf(target));
  changed(["flag", "choice"].includes(target.dataset.kind) ? null : target);
});
