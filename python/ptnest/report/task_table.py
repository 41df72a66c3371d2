"""A campaign's sortable table. The page holds it as data, and task_table.js shows a part."""

import base64
import json
from collections.abc import Sequence

import numpy as np

from ptnest.campaign import Campaign
from ptnest.report.page import HERE, Page, require_names

# About 30 MB of page, which a browser opens in a second or two.
MOST_CELLS = 3_000_000
FIRST_COLUMNS = ("twoF", "log_bayes_factor", "log_evidence", "log_evidence_error", "R")

CONTROLS = """<div class="controls">
<input id="filter" type="search" placeholder="Filter by id, status or message" aria-label="Filter">
<button id="previous">Previous</button><button id="next">Next</button><span id="place"></span>
</div><div class="wide"><table id="tasks"></table></div>
<noscript>The table needs JavaScript; <code>ptnest export</code> prints it as CSV.</noscript>"""


def _columns_that_fit(campaign: Campaign) -> list[str]:
    def importance(name: str) -> tuple[bool, bool]:
        return name not in FIRST_COLUMNS, "upper_limit" not in name

    room = max(MOST_CELLS // max(len(campaign), 1), len(FIRST_COLUMNS))
    return sorted(campaign.columns, key=importance)[:room]


def _indexed(texts: Sequence[str]) -> dict[str, object]:
    """Most tasks share their status and their message, so each text is kept once."""
    places: dict[str, int] = {}
    index = [places.setdefault(text, len(places)) for text in texts]
    return {"texts": list(places), "index": index}


def add_task_table(page: Page, campaign: Campaign, chosen: Sequence[str]) -> None:
    require_names("--columns", chosen, campaign.columns)
    names = list(chosen) or _columns_that_fit(campaign)
    if len(names) < len(campaign.columns):
        page.paragraph(f"{len(names)} of {len(campaign.columns)} columns: see --columns.")

    data = {
        "ids": campaign.ids,
        "status": _indexed(campaign.status.tolist()),
        "message": _indexed(campaign.messages),
        "columns": [
            [name, base64.b64encode(np.asarray(campaign[name], "<f8").tobytes()).decode()]
            for name in names
        ],
    }
    # Without any "<", no text can end the script.
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    script = (HERE / "task_table.js").read_text(encoding="utf-8")
    page.markup(
        f'{CONTROLS}<script id="data" type="application/json">{text}</script>'
        f"<script>{script}</script>"
    )
