"""Which engine prints a page, and what the user is told of it."""

import copy
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from relgrowth_compile.report.pages.page import Page, select
from relgrowth_compile.report.pdf import Engine, EngineError, Printed


def print_page(page: Page, engine: Engine) -> Printed:
    """Print with the first engine that can, or raise EngineError with the failure of each."""
    page = _with_plain_short_tables(page)
    failures: list[EngineError] = []
    for name, to_pdf in _printers(engine, failures):
        try:
            printed = to_pdf(page)
        except EngineError as error:
            failures.append(error)
        else:
            notice = " ".join([f"the PDF was printed by {name}.", *(error.cause for error in failures)])
            return printed._replace(notice=notice if failures or engine == "browser" else "")
    causes = "\n".join("- " + textwrap.indent(str(error), "  ").lstrip() for error in failures)
    raise EngineError("the PDF could not be printed.", causes)


def _printers(engine: Engine, failures: list[EngineError]) -> Iterator[tuple[str, Callable[[Page], Printed]]]:
    """Yield what to try, in order. Each is loaded only when those before it have failed."""
    if engine in ("auto", "weasyprint"):
        from relgrowth_compile.report.pdf import weasy

        yield "WeasyPrint", weasy.to_pdf
    if engine in ("auto", "typst"):
        from relgrowth_compile.report.pdf import typst_engine

        yield "Typst", typst_engine.to_pdf
    if engine in ("auto", "browser"):
        from relgrowth_compile.report.pdf import browser, headless

        try:
            found = headless.installed_browsers()
        except EngineError as error:
            failures.append(error)
            return
        printer = headless.Printer()
        yield from ((f"the browser {path}", partial(browser.to_pdf, browser=path, printer=printer)) for path in found)


def _with_plain_short_tables(page: Page) -> Page:
    """One or two rows need no row headers, and accessibility checkers report a table that is mostly headers."""
    body = copy.deepcopy(page.body)
    for header in select(body, ".//table[thead][count(tbody/tr) <= 2][count(.//th) > count(.//td)]/tbody/tr/th"):
        header.tag = "td"
        header.attrib.pop("scope", "")
    return replace(page, body=body)
