"""How soon the preview shows a change: from the entry to the painted frame, in Chromium, for each example.

python benchmarks/preview.py [--rounds N]     exits 1 if any plan's median is over the limit
"""

import argparse
import shutil
import statistics
import subprocess
import sys

from measuring import ROOT, relgrowth_in, row, table
from playwright.sync_api import sync_playwright

from relgrowth_compile.spec.discovery import plans_in

LIMIT = 0.3
_CASES = {"Panel": ([], False), "Editor": (["--edit"], False), "Editor, while it finds options": (["--edit"], True)}
_TIME_ONE_CHANGE = """(round) => new Promise((done) => {
  const field = [...document.querySelectorAll(".what-if-phases input[name$='.length']")].pop();
  const saved = (field.dataset.saved || field.placeholder).replace(/[^\\d.]/g, "");
  field.value = Math.round(saved * (1 + round / 20));
  const start = performance.now();
  const painted = () => requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
  const watch = new MutationObserver(() => { watch.disconnect(); painted(); });
  watch.observe(document.getElementById("what-if-results"), { childList: true });
  field.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def seconds_to_redraw(browser, plan, rounds, flags, busy):
    """Time the first change too: a user gets no warm-up."""
    with subprocess.Popen([*relgrowth_in(ROOT), "preview", plan, *flags], stdout=subprocess.PIPE, text=True) as server:
        try:
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                page.goto(server.stdout.readline().split()[1])
                page.wait_for_selector("#what-if-results:not([aria-busy]) svg")
                page.wait_for_load_state()
                seconds = []
                for number in range(1, rounds + 1):
                    if busy and number > 1:
                        page.wait_for_event("request", lambda request: request.url.endswith("/options"))
                    seconds.append(page.evaluate(_TIME_ONE_CHANGE, number))
                return seconds
        finally:
            server.terminate()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=15)
    rounds, medians = parser.parse_args().rounds, []
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    table("Plan: median and slowest (s)", *_CASES)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as browser:
        for plan in plans_in(ROOT / "plans"):
            cases = [seconds_to_redraw(browser, plan, rounds, *case) for case in _CASES.values()]
            medians += map(statistics.median, cases)
            row(
                plan.relative_to(ROOT).as_posix(),
                *(f"{statistics.median(each):.2f}, {max(each):.2f}" for each in cases),
            )
    print(f"\nThe highest median is {max(medians):.2f} s, and the limit is {LIMIT} s.")
    sys.exit(max(medians) > LIMIT)


if __name__ == "__main__":
    main()
