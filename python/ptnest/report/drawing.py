"""What the figures share. They are made without pyplot, so they need no display."""

from typing import Any

from matplotlib import ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure

POSTERIOR = "#1f5fa8"
PRIOR = "#7a7f87"
TRUTH = "#d1491c"
SERIES = [POSTERIOR, TRUTH, "#2a8c4a", "#8a4fb0", "#b58900", "#178a99"]


def panels(
    rows: int, columns: int, height: float = 3.2, **sharing: Any
) -> tuple[Figure, list[Any]]:
    figure = Figure(figsize=(min(10, 6 * columns), height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)


def wide_panels(rows: int, height: float) -> tuple[Figure, list[Any]]:
    """One above another, on a common horizontal axis."""
    figure, axes = panels(rows, 1, height, sharex=True)
    figure.set_figwidth(10)
    return figure, axes


def thin_log_ticks(axis: Axis) -> None:
    """Over a decade or so, matplotlib labels the minor ticks too, and they overlap."""
    low, high = axis.get_view_interval()
    axis.set_minor_formatter(ticker.NullFormatter())
    if high < 300 * low:
        narrow = high < 5 * low
        axis.set_major_locator(
            ticker.MaxNLocator(5) if narrow else ticker.LogLocator(subs=(1, 2, 5))
        )
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))


def label(name: str) -> str:
    """A name from a user's file, which matplotlib is to show as it is and not as a formula."""
    shown = name if len(name) <= 32 else name[:15] + "…" + name[-15:]
    return shown.replace("$", r"\$")
