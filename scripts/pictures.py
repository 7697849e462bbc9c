"""Draws the manual's pictures. It needs pdftoppm (Poppler) and Chromium."""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

from relgrowth_compile import compile_plan, diff_plans, load_plan, parse_plan, render

ROOT = Path(__file__).resolve().parents[1]


def page(pdf: bytes, number: int, dpi: int) -> Image.Image:
    command = ["pdftoppm", "-png", "-r", str(dpi), "-f", str(number), "-l", str(number), "-"]
    picture = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    return ImageOps.expand(Image.open(io.BytesIO(picture)), 1, "#9aa3ad")


@contextmanager
def previewed(plan: str | None, *flags: str) -> Iterator[Page]:
    """Open the preview of a plan, or of no file."""
    browser_path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        if plan:
            Path(folder, "plan.yaml").write_text(plan, "utf-8")
        command = [sys.executable, "-m", "relgrowth_compile", "preview", "plan.yaml", *flags]
        browser = playwright.chromium.launch(executable_path=browser_path)
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as server, browser:
            try:
                tab = browser.new_page(viewport={"width": 1440, "height": 900})
                tab.goto(server.stdout.readline().split()[1].decode())
                yield tab
            finally:
                server.terminate()


def shot(tab: Page, awaited: str, part: str | None = None) -> Image.Image:
    """Return the window, or a part of the page, once something is there and the results are current."""
    tab.wait_for_selector(awaited)
    tab.wait_for_selector("#what-if:not(:has([aria-busy]))")
    return Image.open(io.BytesIO((tab.locator(part) if part else tab).screenshot()))


def draw_previews(plan: str) -> None:
    with previewed(None, "--edit") as tab:
        save("new-plan", shot(tab, ".needed"))
    with previewed(plan, "--edit") as tab:
        tab.get_by_role("button", name="Add a phase").click()
        for label, text in (("Row 4: Name", "DT-3"), ("DT-3: Length", "2,400"), ("DT-3: Lag", "150")):
            tab.get_by_label(label, exact=True).fill(text)
        tab.get_by_label("DT-3: CAP", exact=True).check()
        tab.get_by_role("button", name="Move up: DT-3").click()
        tab.get_by_label("DT-2: Length").fill("2,400")
        save("editor", shot(tab, "[name='phases[DT-2].length'].changed"))
    with previewed(plan) as tab:
        tab.get_by_label("DT-2: Length").fill("2,400")
        save("what-if", shot(tab, ".changed", "#what-if"))


def save(name: str, *pages: Image.Image) -> None:
    step = pages[0].width + 12
    sheet = Image.new("RGB", (step * len(pages) - 12, pages[0].height), "white")
    for index, picture in enumerate(pages):
        sheet.paste(picture, (index * step, 0))
    sheet.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        ROOT / "docs" / "pictures" / f"{name}.png", optimize=True
    )


def tutorial_plans() -> list[str]:
    """Return the tutorial's plan as it is first written, and after each edit."""
    blocks = re.findall(
        r"-->\n```(?:yaml|diff)\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.DOTALL
    )
    plans = blocks[:1]
    for edit in blocks[1:]:
        old, new = ("".join(line[1:] for line in edit.splitlines(True) if line[0] != sign) for sign in "+-")
        plans.append(plans[-1].replace(old, new))
    return plans


if __name__ == "__main__":
    vehicle = render(compile_plan(load_plan(ROOT / "plans" / "vehicle.yaml")), "pdf", profile="appendix")
    save("example", *(page(vehicle, number, 70) for number in (1, 3, 4)))
    first, baseline, *_, revised = tutorial_plans()
    draw_previews(first)
    baseline_plan = parse_plan(baseline, "HEAD:plan.yaml")
    save("appendix", page(render(compile_plan(baseline_plan), "pdf"), 1, 85))
    save("redline", page(render(diff_plans(baseline_plan, parse_plan(revised, "plan.yaml")), "pdf"), 1, 85))
