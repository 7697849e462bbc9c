"""The figures. A template names one, and it is drawn only when an output needs it."""

from dataclasses import dataclass
from importlib import import_module
from typing import Literal

Picture = Literal["svg", "png"]

_HOMES = {
    "planning": ("overview", "planning_curve", "results", "fan"),
    "models": ("models", "expected_modes", "new_mode_rate", "share_surfaced"),
    "demonstration": ("operating_characteristic", "goal_by_length", "best_split"),
    "tornado": ("tornado",),
    "logs": ("duane_plot", "mode_staircase", "pareto", "intervals"),
    "program": ("calendar", "break_even"),
    "redline": ("planning_overlay", "characteristic_overlay"),
}
CHARTS = {name: home for home, names in _HOMES.items() for name in names}


@dataclass(frozen=True)
class Chart:
    """A figure's name, and the results that it is drawn from."""

    name: str
    subjects: tuple[object, ...]

    def draw(self, picture: Picture, banner: str | None = None) -> bytes:
        from relgrowth_compile.report.charts.canvas import house_style

        with house_style():
            canvas = getattr(import_module(f"{__name__}.{CHARTS[self.name]}"), self.name)(*self.subjects)
            content: bytes = canvas.save(picture, banner)
        return content
