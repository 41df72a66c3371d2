"""The page of one result."""

from collections.abc import Mapping, Sequence

from ptnest.report.corner_plot import corner_plot
from ptnest.report.diagnostics import add_diagnostics
from ptnest.report.page import Page, number, require_names
from ptnest.report.sky_map import add_sky_map
from ptnest.report.timing_plots import add_timing_plots
from ptnest.result import Result

# A corner plot of more takes minutes to draw, and cannot be read.
USUAL_CORNER_SIZE = 10


def _headlines(result: Result) -> list[tuple[str, str]]:
    error = result.log_evidence_error
    figures = [("ln Z", f"{number(result.log_evidence, error)} ± {error:.2g}")]
    if result.log_noise_evidence != 0:
        figures.append(("ln B against noise", number(result.log_bayes_factor, error)))
    return [
        *figures,
        ("Sampler", result.sampler),
        ("Effective samples", f"{result.effective_samples:,.0f}"),
        ("Likelihood calls", f"{result.likelihood_calls:,}"),
        ("Sampling time", f"{result.summary['sampling_seconds']:.3g} s"),
    ]


def _add_parameter_table(page: Page, result: Result, truths: Mapping[str, float]) -> None:
    rows = []
    for name, summary in result.summary["parameters"].items():
        values = [summary[key] for key in ("median", "q05", "q95", "best")]
        values += [truths.get(name)] if truths else []
        rows.append([name, *(number(v, summary["std"]) for v in values), f"{summary['std']:.2g}"])
    header = ["Parameter", "Median", "5%", "95%", "Best", *(["True"] if truths else []), "Std"]
    page.table(header, rows)


def _add_modes(page: Page, result: Result) -> None:
    weights = result.diagnostics.get("modes/weight", [])
    if len(weights) > 1:
        page.heading("Modes")
        best = result.diagnostics["modes/best"].reshape(len(weights), -1)
        page.table(
            ["Weight", *result.names],
            ([f"{w:.1%}", *map(number, point)] for w, point in zip(weights, best, strict=True)),
        )


def fill_result_page(
    page: Page, result: Result, parameters: Sequence[str], given_truths: Mapping[str, float]
) -> None:
    require_names("--parameters", parameters, result.free_names)
    require_names("--truths", given_truths, result.names)
    figures = dict(result.summary["quantities"])
    injected = {n: figures.pop(f"injected_{n}") for n in result.names if f"injected_{n}" in figures}
    truths = {**injected, **given_truths}
    names = list(parameters) or result.free_names[:USUAL_CORNER_SIZE]

    page.warnings(result.warnings)
    page.headlines(_headlines(result))

    page.heading("Posterior")
    if names:
        caption = "Contours hold 50% and 90% of the posterior. Priors are scaled to their panels."
        if len(names) < len(result.free_names):
            caption += f" {len(names)} of {len(result.free_names)} parameters: see --parameters."
        page.figure("corner", corner_plot(result, names, truths), caption)
    _add_parameter_table(page, result, truths)
    if figures:
        page.table(["Quantity", "Value"], ([name, number(v)] for name, v in figures.items()))
    _add_modes(page, result)

    add_timing_plots(page, result)
    add_sky_map(page, result, truths)
    add_diagnostics(page, result, names)
    page.folded_text(
        f"Configuration, of ptnest {result.entries['provenance/version']}",
        result.entries["provenance/configuration"],
    )
