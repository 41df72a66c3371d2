"""Draws a result or a campaign as one self-contained HTML page, with its figures as files too."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ptnest.campaign import Campaign
from ptnest.errors import InputError
from ptnest.files import PathLike, read_entries, read_summary
from ptnest.report.campaign_page import fill_campaign_page
from ptnest.report.page import Page
from ptnest.report.result_page import fill_result_page
from ptnest.result import Result


def write_report(
    path: PathLike,
    outfile: PathLike | None = None,
    *,
    figures: PathLike | None = None,
    figure_format: str = "png",
    parameters: Sequence[str] = (),
    truths: Mapping[str, float] | None = None,
    columns: Sequence[str] = (),
) -> Path:
    """Does what `ptnest report` does, and returns the path of the page."""
    source = Path(path)
    summary = read_summary(source)
    target = source.with_suffix(".html") if outfile is None else Path(outfile)
    if target.exists() and source.exists() and target.samefile(source):
        raise InputError(f"{target}: the page would replace the result")

    folder = target.with_name(target.stem + "-figures") if figures is None else Path(figures)
    page = Page(f"{summary['analysis']}: {source.name}", folder, figure_format)
    if "tasks" in summary:
        fill_campaign_page(page, Campaign(summary, read_entries(source)), columns)
    else:
        fill_result_page(page, Result(summary, read_entries(source)), parameters, truths or {})
    target.write_text(page.html(), encoding="utf-8", errors="replace")
    return target
