"""A campaign's sortable table. The page holds it as data, and task_table.js shows a part."""

import base64
import json
from collections.abc import Sequence

import numpy as np

from ptnest.campaign import Campaign
from ptnest.report.page import HERE, Page, require_names

# About 30 MB of page, which a browser opens in a few seconds.
MOST_CELLS = 3_000_000
FIRST_COLUMNS = ("twoF", "log_bayes_factor", "log_evidence", "log_evidence_error", "R")
LAST_COLUMNS = ("log_noise_evidence", "likelihood_calls", "effective_samples")
LAST_ENDINGS = ("_mean", "_q05", "_q95", "_best")

CONTROLS = """<div class="controls">
<input id="filter" type="search" placeholder="Filter by id, status or message" aria-label="Filter">
<button id="previous">Previous</button><button id="next">Next</button><span id="place"></span>
</div><div class="wide"><table id="tasks"></table></div>
<noscript>The table needs JavaScript; <code>ptnest export</code> prints it as CSV.</noscript>"""


def has_bayes_factors(campaign: Campaign) -> bool:
    """Without a noise hypothesis, that column is only the evidence again."""
    noise = campaign.columns.get("log_noise_evidence", 1.0)
    return "log_bayes_factor" in campaign.columns and bool(np.nan_to_num(noise).any())


def _columns_that_fit(campaign: Campaign) -> list[str]:
    def importance(name: str) -> tuple[bool, ...]:
        known = campaign[name][np.isfinite(campaign[name])]
        is_constant = len(known) > 1 and known.min() == known.max()
        is_copy = name == "log_bayes_factor" and not has_bayes_factors(campaign)
        return (
            is_constant or is_copy,
            name not in FIRST_COLUMNS,
            "upper_limit" not in name,
            name in LAST_COLUMNS or name.endswith(LAST_ENDINGS),
        )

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
