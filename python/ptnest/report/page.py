"""The HTML page. Every text passes through here, and is escaped on its way."""

import base64
import difflib
import io
import math
from collections.abc import Collection, Iterable, Sequence
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from ptnest.errors import InputError

HERE = Path(__file__).parent

# The page may use nothing but itself.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def require_names(option: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, list(known), 1)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise InputError(f"{option}: this file has no {name!r} to show{hint}")


def number(value: float | None, spread: float | None = None) -> str:
    """With enough digits to reach the second one of `spread`, if that is given."""
    if value is None or math.isnan(value):
        return ""
    if value == 0 or math.isinf(value):
        return f"{value:g}"
    if not spread or not math.isfinite(spread):
        return f"{value:,.0f}" if value == int(value) and abs(value) < 1e15 else f"{value:.6g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(spread)) + 2
    return f"{value:#.{min(max(digits, 2), 17)}g}".removesuffix(".")


def spread_text(spread: float | None) -> str:
    """An error or a deviation, to the two digits that number() matches."""
    return number(spread, spread)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds < 999 else f"{seconds / 3600:,.1f} h"


class Page:
    def __init__(self, title: str, figure_folder: Path, figure_format: str) -> None:
        self._title = title
        self._folder = figure_folder
        self._format = figure_format
        self._parts: list[str] = []

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def warnings(self, texts: Sequence[str]) -> None:
        items = "".join(f"<li>{escape(text)}</li>" for text in texts)
        self._parts.append(
            f'<section class="warnings"><h2>Warnings</h2><ul>{items}</ul></section>'
            if texts
            else '<p class="sound">No warnings.</p>'
        )

    def headlines(self, figures: Iterable[tuple[str, str]]) -> None:
        items = (f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in figures)
        self._parts.append(f'<dl class="headlines">{"".join(items)}</dl>')

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        def row(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(row("td", cells) for cells in rows)
        self._parts.append(f'<div class="wide"><table>{row("th", header)}{body}</table></div>')

    def folded_text(self, title: str, text: str) -> None:
        self._parts.append(
            f"<details><summary>{escape(title)}</summary><pre>{escape(text)}</pre></details>"
        )

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        """Shows the figure, and saves it as a file of that name."""
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=130, bbox_inches="tight")
        self._folder.mkdir(parents=True, exist_ok=True)
        file = self._folder / f"{name}.{self._format}"
        if self._format == "png":
            file.write_bytes(picture.getvalue())
        else:
            figure.savefig(file, dpi=200, bbox_inches="tight")

        source = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
        self._parts.append(
            f'<figure id="{name}"><img alt="{name}" src="{source}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )

    def markup(self, html: str) -> None:
        """For markup that holds no unescaped text from a file."""
        self._parts.append(html)

    def html(self) -> str:
        title = escape(self._title)
        return "\n".join(
            [
                '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
                f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                f'<link rel="icon" href="data:,"><title>{title}</title>',
                f"<style>{(HERE / 'page.css').read_text(encoding='utf-8')}</style></head>",
                f"<body><h1>{title}</h1>",
                *self._parts,
                "</body></html>",
            ]
        )
