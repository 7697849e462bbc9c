"""A figure of a fixed size, on which labels find room for themselves."""

import io
import math
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from itertools import pairwise
from typing import Any, Literal

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox

from relgrowth_compile.report.charts import Picture, lettering
from relgrowth_compile.report.charts.lettering import SIZE, Box, Point
from relgrowth_compile.report.charts.scales import Scale

WIDTH = 468.0
"""Points: the text width of a Letter page."""
INK, BLUE, RUST, GRAY, PALE, WASH = "#1c2430", "#1b4a7a", "#a8420f", "#5b6570", "#c5ccd3", "#e7edf3"
DASHED, DOTTED = (0, (5, 2.5)), (0, (1, 2))

Place = Literal["n", "s", "e", "w", "ne", "nw", "se", "sw"]
ANYWHERE: tuple[Place, ...] = ("nw", "se", "n", "s", "ne", "sw", "e", "w")
_TICK = 6.0


def house_style() -> AbstractContextManager[None]:
    """Set matplotlib's own settings aside, so that a figure is the same on every desk."""
    own = {"svg.hashsalt": "relgrowth", "svg.fonttype": "path", "text.parse_math": False, "text.hinting": "none"}
    return matplotlib.style.context(["default", own])


class Canvas:
    """One plot. `right`, `top` and `below` are the room kept for labels outside it."""

    def __init__(
        self, height: float, x: Scale, y: Scale, *, left: float = 0, right: float = 0, top: float = 6, below: float = 0
    ) -> None:
        self.x, self.y = x, y
        self.figure = Figure(figsize=(WIDTH / 72, height / 72), dpi=72)
        self.page = Box(0, 0, WIDTH, height)
        bottom = below + 18 + 13 * bool(x.title)
        y_ticks = y.ticks(max(2, int((height - top - bottom) / 26)))
        left = max(left, 17 * bool(y.title) + _TICK + max((lettering.width(text) for _, text in y_ticks), default=0))
        self.plot = Box(left, bottom, WIDTH - max(right, 14), height - top)
        self.taken: list[Box] = []
        self._inked: set[tuple[int, int]] = set()
        self._build_axes(y_ticks, below)

    def _build_axes(self, y_ticks: list[tuple[float, str]], below: float) -> None:
        plot, x, y = self.plot, self.x, self.y
        across, up = plot.right - plot.left, plot.top - plot.bottom
        self.axes = self.figure.add_axes(
            (plot.left / WIDTH, plot.bottom / self.page.top, across / WIDTH, up / self.page.top),
            xscale="log" if x.log else None,
            yscale="log" if y.log else None,
            xlim=(x.low, x.high),
            ylim=(y.low, y.high),
        )
        self.axes.set_axis_off()
        self.stroke([(plot.left, plot.top), (plot.left, plot.bottom), (plot.right, plot.bottom)], GRAY)
        for value, text in y_ticks:
            level = self.at(x.low, value)[1]
            self.stroke([(plot.left - 3, level), (plot.left, level)], GRAY)
            self.write(text, (plot.left - _TICK + 1, level), "w", GRAY)
        widest = max((lettering.width(text) for _, text in x.ticks(8)), default=0)
        for value, text in x.ticks(min(8, int(across * x.share(x.last_tick or x.high) / (widest + 16)))):
            place = self.at(value, y.low)[0]
            self.stroke([(place, plot.bottom - 3), (place, plot.bottom)], GRAY)
            self.write(text, (place, plot.bottom - _TICK + 1), "s", GRAY)
        if x.title:
            self.write(lettering.shortened(x.title, across), (plot.left + across / 2, below + 13), "s")
        if y.title:
            title = lettering.shortened(y.title, up)
            self._text(title, 6, plot.bottom + up / 2, INK, False, rotation=90)

    def at(self, x: float, y: float) -> Point:
        """Turn data into points on the page."""
        plot = self.plot
        return (
            plot.left + self.x.share(x) * (plot.right - plot.left),
            plot.bottom + self.y.share(y) * (plot.top - plot.bottom),
        )

    def line(self, points: Iterable[Point], color: str = BLUE, width: float = 1.4, style: Any = "-") -> None:
        """Draw data as a line, which labels then keep clear of if they can."""
        points = list(points)
        self.axes.add_line(Line2D(*zip(*points, strict=True), color=color, linewidth=width, linestyle=style))
        for start, end in pairwise(self.at(*point) for point in points):
            steps = min(400, int(math.dist(start, end) / 2) + 1)
            for step in range(steps + 1):
                x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
                self._inked.add((int(x // 2), int(y // 2)))

    def dots(self, points: Iterable[Point], color: str = BLUE, marker: str = "o", size: float = 4.5) -> None:
        """Mark data. Labels keep off the marks."""
        if points := list(points):
            style: dict[str, Any] = {"marker": marker, "markersize": size, "linestyle": "", "clip_on": False}
            self.axes.add_line(Line2D(*zip(*points, strict=True), color=color, zorder=3, **style))
            spots = (self.at(*point) for point in points)
            self.taken += [Box(x - size / 3, y - size / 3, x + size / 3, y + size / 3) for x, y in spots]

    def band(self, x: Sequence[float], low: Sequence[float], high: Sequence[float], color: str = WASH) -> None:
        self.axes.fill_between(x, low, high, color=color, linewidth=0, zorder=0)

    def stroke(self, points: Sequence[Point], color: str = PALE, width: float = 0.6, style: Any = "-") -> None:
        """Draw a line in points on the page."""
        inches = [(x / 72, y / 72) for x, y in points]
        line = Line2D(*zip(*inches, strict=True), color=color, linewidth=width, linestyle=style, zorder=1)
        line.set_transform(self.figure.dpi_scale_trans)
        self.axes.add_artist(line).set_clip_on(False)

    def block(self, box: Box, fill: str, edge: str = "none") -> None:
        """Draw a rectangle in points on the page."""
        size = (box.right - box.left) / 72, (box.top - box.bottom) / 72
        patch = Rectangle((box.left / 72, box.bottom / 72), *size, facecolor=fill, edgecolor=edge, linewidth=0.6)
        patch.set_transform(self.figure.dpi_scale_trans)
        self.axes.add_artist(patch).set_clip_on(False)

    def write(self, text: str, spot: Point, place: Place | None = None, color: str = INK, bold: bool = False) -> bool:
        """Write beside a spot on the page, or centered on it, if there is room. Returns whether there was."""
        box = _beside(text, spot, place, 0, bold)
        if free := self.page.holds(box) and self._free(box):
            self._put(text, box, color, bold)
        return free

    def label(
        self,
        text: str,
        anchors: Iterable[Point],
        places: Sequence[Place] = ANYWHERE,
        color: str = INK,
        *,
        bold: bool = False,
        needed: bool = True,
    ) -> None:
        """Write beside the first data point that has clear room. One that is not `needed` may be left out."""
        spots = [self.at(*anchor) for anchor in anchors]
        gaps = (2.5, 7.0, 14.0, 24.0, 38.0) if needed else (2.0, 3.5)
        options = [
            (self._crossings(box) + gap / 4, gap, box, spot)
            for gap in gaps
            for spot in spots
            for place in places
            if self.plot.holds(box := _beside(text, spot, place, gap, bold)) and self._free(box)
        ]
        if not options:
            return
        _, gap, box, (x, y) = min(options, key=lambda option: option[0])
        if gap > 10:
            self.stroke([(x, y), (min(max(x, box.left), box.right), min(max(y, box.bottom), box.top))], color, 0.4)
        self._put(text, box, color, bold, backed=self._crossings(box) > 0)

    def margin(self, entries: Iterable[tuple[float, str, str]]) -> None:
        """Name levels in the right margin, in order and apart. An entry is a level, its text and its color."""
        ordered = sorted(entries)
        levels = [min(self.at(self.x.low, level)[1], self.plot.top) for level, _, _ in ordered]
        placed = lettering.spread(levels, SIZE * 1.3, self.plot.bottom + 2, self.page.top - SIZE)
        for (_, text, color), level, moved in zip(ordered, levels, placed, strict=True):
            self.stroke([(self.plot.right + 1, level), (self.plot.right + 7, moved)], color, 0.4)
            self._put(text, _beside(text, (self.plot.right + 9, moved), "e", 0, False), color, False)

    def save(self, picture: Picture, banner: str | None = None) -> bytes:
        """Write the figure. One that leaves its document carries the banner above and below."""
        options: dict[str, Any] = {
            "metadata": {"Date": None, "Creator": None} if picture == "svg" else {"Software": None}
        }
        if banner:
            text = lettering.wrapped(banner, WIDTH / 1.1, 9) or banner
            room = lettering.height(text) + 8
            for level in (-room / 2, self.page.top + room / 2):
                self._text(text, WIDTH / 2, level, INK, True)
            options["bbox_inches"] = Bbox.from_extents(0, -room / 72, WIDTH / 72, (self.page.top + room) / 72)
        stream = io.BytesIO()
        self.figure.savefig(stream, format=picture, dpi=300, facecolor="white", **options)
        return stream.getvalue()

    def _free(self, box: Box) -> bool:
        return not any(box.overlaps(other) for other in self.taken)

    def _crossings(self, box: Box) -> int:
        columns = range(int(box.left // 2), int(box.right // 2) + 1)
        rows = range(int((box.bottom + 1) // 2), int((box.top - 1) // 2) + 1)
        return sum((column, row) in self._inked for column in columns for row in rows)

    def _put(self, text: str, box: Box, color: str, bold: bool, backed: bool = False) -> None:
        self.taken.append(box)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.4, "alpha": 0.85} if backed else None
        self._text(text, (box.left + box.right) / 2, (box.bottom + box.top) / 2, color, bold, bbox=backing)

    def _text(self, text: str, x: float, y: float, color: str, bold: bool, **more: Any) -> None:
        place: dict[str, Any] = {"ha": "center", "va": "center", "transform": self.figure.dpi_scale_trans}
        font = lettering.face(bold)
        self.figure.text(x / 72, y / 72, text, color=color, fontproperties=font, linespacing=1.0, **place, **more)


def margin_for(texts: Iterable[str]) -> float:
    """Return the room that labels in the right margin need."""
    return 12 + max(map(lettering.width, texts))


def _beside(text: str, spot: Point, place: Place | None, gap: float, bold: bool) -> Box:
    across, up, where = lettering.width(text, bold), lettering.height(text), place or ""
    left = spot[0] + (gap if "e" in where else -gap - across if "w" in where else -across / 2)
    bottom = spot[1] + (gap if "n" in where else -gap - up if "s" in where else -up / 2)
    return Box(left, bottom, left + across, bottom + up)
