"""How the sampler fared."""

import math
from collections.abc import Sequence

import numpy as np

from ptnest.files import section
from ptnest.report.corner_plot import make_axis
from ptnest.report.drawing import POSTERIOR, PRIOR, SERIES, panels, wide_panels
from ptnest.report.page import Page, number
from ptnest.result import Result


def _add_nested(page: Page, result: Result) -> None:
    figure, (weights, ranks) = panels(1, 2)
    groups = np.array_split(np.arange(len(result.weights)), min(200, len(result.weights)))
    weights.fill_between(
        [group.mean() for group in groups],
        [result.weights[group].mean() for group in groups],
        color=POSTERIOR,
    )
    weights.set(xlabel="point, in order of likelihood", ylabel="posterior weight", yticks=[])

    counts = result.diagnostics["insertion/histogram"]
    expected = counts.mean()
    ranks.axhspan(*(expected + np.array([-2, 2]) * np.sqrt(expected)), color=PRIOR, alpha=0.25)
    ranks.stairs(counts, np.linspace(0, 1, len(counts) + 1), color=POSTERIOR, baseline=None)
    ranks.set(xlabel="rank of a new point among the live points", ylabel="points", xlim=(0, 1))
    page.figure(
        "insertion-ranks",
        figure,
        "Left: where the posterior's weight lies in the run. Right: new points should rank evenly; "
        "the band is two standard deviations. Their mean rank is off by "
        f"{result.diagnostics['insertion/z_score']:.1f} standard deviations.",
    )


def _add_ladder(page: Page, result: Result) -> None:
    betas, means = (result.diagnostics[f"ladder/{k}"] for k in ("beta", "mean_log_likelihood"))
    figure, (integrand, swaps) = panels(1, 2)
    warm = betas > 0
    integrand.plot(betas[warm], betas[warm] * means[warm], "o-", color=POSTERIOR, markersize=3)
    integrand.set(xscale="log", xlabel="β", ylabel="β ⟨ln L⟩")
    swaps.plot(betas[1:], result.diagnostics["ladder/swap_rate"], "o-", color=POSTERIOR, ms=3)
    swaps.set(xscale="log", xlabel="β", ylabel="swap rate with the next hotter", ylim=(0, 1))
    page.figure(
        "ladder",
        figure,
        "Left: the integrand of ln Z over ln β, which should be smooth. Right: swap rates, which "
        f"should be even. States made {number(result.diagnostics['round_trips'])} round trips.",
    )


def _add_traces(page: Page, result: Result, chains: np.ndarray, names: Sequence[str]) -> None:
    shown = chains[:4, :: max(1, chains.shape[1] // 500)]
    figure, axes = wide_panels(len(names) + 1, height=1.3)
    for panel, name in zip(axes, names, strict=False):
        axis = make_axis(result, name, shown.ravel(), None)
        panel.set_prop_cycle(color=SERIES)
        panel.plot(shown[0], axis.drawn(axis.values).reshape(shown.shape).T, linewidth=0.5)
        panel.set_ylabel(axis.title(), fontsize=8)
    axes[-1].set_prop_cycle(color=SERIES)
    axes[-1].plot(shown[0], result.log_likelihood_ratio[shown].T, linewidth=0.5)
    axes[-1].set(xlabel="kept sample", ylabel="ln L")
    page.figure("traces", figure, "Four of the walkers at β = 1. They should look alike.")


def _add_mixing_table(page: Page, result: Result) -> None:
    keys = ("autocorrelation_sweeps", "effective_samples", "split_r_hat", "ashton_q")
    columns = [[f"{v:.4g}" for v in result.diagnostics[f"mixing/{key}"]] for key in keys]
    page.table(
        ["", "Autocorrelation (sweeps)", "Effective samples", "Split R-hat", "Q"],
        zip([*result.free_names, "ln L"], *columns, strict=True),
    )


def _add_estimates(page: Page, result: Result) -> None:
    rows = []
    for name in ("shrinkage", "importance", "stepping_stones", "thermodynamic"):
        if estimate := section(result.diagnostics, name):
            value = estimate.pop("log_bayes_factor") + result.log_noise_evidence
            error = math.hypot(*estimate.values())
            rows.append([name.replace("_", " "), number(value, error), f"{error:.2g}"])
    if rows:
        page.table(["Estimate", "ln Z", "Error"], rows)


def add_diagnostics(page: Page, result: Result, names: Sequence[str]) -> None:
    if "insertion/histogram" in result.diagnostics:
        page.heading("Nested sampling")
        _add_nested(page, result)
    if (chains := result.chains()) is not None:
        page.heading("Parallel tempering")
        _add_traces(page, result, chains, names[:6])
        _add_ladder(page, result)
        _add_mixing_table(page, result)
    _add_estimates(page, result)

    runs = result.summary.get("runs", [])
    if len(runs) > 1:
        page.heading("Independent runs")
        page.table(
            ["Seed", "Run", "ln B", "Error"],
            (
                [str(r["seed"]), str(r["run"]), number(r["log_bayes_factor"]), number(r["error"])]
                for r in runs
            ),
        )
