// Keeps the preview current. It swaps the page in place, so that the reader's position holds.
const stamps = () => document.querySelector("script[data-edition]").dataset;
export const edition = () => stamps().edition; // Changes with any file that the page is made from.
export const version = () => stamps().version; // Names the content of the plan, and is empty while that is unreadable.
let turn = Promise.resolve();

async function swap() {
  const fresh = new DOMParser().parseFromString(await (await fetch(".")).text(), "text/html");
  if (!fresh.querySelector("script[data-edition]")) throw new Error("Another server has this port.");
  const before = document.querySelectorAll("figure img");
  fresh.querySelectorAll("figure img").forEach((image, index) => {
    if (before[index]?.height) image.style.aspectRatio = `auto ${before[index].width} / ${before[index].height}`;
  });
  const position = window.scrollY;
  const [style, freshStyle] = [document, fresh].map((page) => page.querySelector("style"));
  if (style.textContent !== freshStyle.textContent) style.textContent = freshStyle.textContent;
  document.title = fresh.title;
  document.dispatchEvent(new Event("preview:leaving"));
  document.body.replaceChildren(...fresh.body.childNodes);
  document.dispatchEvent(new Event("preview:shown"));
  window.scrollTo(0, position);
}

// Does a task while the page is certain to stay as it is, and then brings the page up to date.
export function refreshAfter(task) {
  const done = turn.then(task).then(async () => {
    if ((await (await fetch("edition")).text()) !== edition()) await swap();
  });
  turn = done.catch(() => {});
  return done;
}

export function watch() {
  // After a failure the server has stopped, and may come back.
  refreshAfter().then(() => setTimeout(watch, 100), () => setTimeout(watch, 2000));
}
