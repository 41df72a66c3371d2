"""Recovery, separation from noise and calibration of the nested route (Martins et al. 2026)."""

from collections.abc import Mapping, Sequence

import numpy as np
import study
from scipy import stats
from study import column

FREQUENCIES = (50.0, 200.0, 600.0)
Rows = Sequence[Mapping[str, str]]


def noise_candidates(stage: int, count: int, seed: int) -> list[study.Row]:
    random = np.random.default_rng(seed)
    rows: list[study.Row] = []
    for index in range(count):
        frequency = FREQUENCIES[index % len(FREQUENCIES)] + random.uniform(-0.03, 0.03)
        spin: study.Row = {"F0": frequency, "F1": random.uniform(-2.6e-9, 2.6e-10)}
        region = study.isotropic_sky(random) | study.martins_region(stage, frequency)
        rows.append({"id": f"noise-{index}", **spin, **region})
    return rows


def largest_departure(levels: np.ndarray) -> float:
    """Of the P-P curve from the diagonal, in Gaussian sigmas of its binomial band."""
    grid = np.linspace(0.01, 0.99, 99)
    counts = (levels[:, None] < grid).sum(axis=0)
    law = stats.binom(len(levels), grid)
    return float(stats.norm.isf(np.minimum(law.cdf(counts), law.sf(counts - 1)).min()))


def describe(name: str, rows: Rows) -> None:
    figures = ", ".join(
        f"{key} {column(rows, key).min():.4g} to {column(rows, key).max():.4g}"
        for key in ("twoF", "log_evidence", "R")
    )
    first, total = (column(rows, f"{part}likelihood_calls").mean() for part in ("stage1_", ""))
    print(f"{name}: {figures}; {total:.3g} calls, {first:.3g} in the first stage")


def main() -> None:
    parser = study.argument_parser(__doc__, "martins")
    study.add_campaign_arguments(parser)
    parser.add_argument("--stage", type=int, choices=(1, 2), default=2, help="whose region")
    parser.add_argument("--signals", type=int, default=100)
    parser.add_argument("--noise", type=int, default=100)
    parser.add_argument("--segments", default="37,19,9,4,2,1")
    parser.add_argument("--seed", type=int, default=1)
    arguments, more = parser.parse_known_args()

    folder = arguments.folder
    patterns = [study.simulate_half_year(folder, frequency) for frequency in FREQUENCIES]
    name = "_".join([f"stage{arguments.stage}", arguments.segments, str(arguments.seed), *more])
    candidates = noise_candidates(arguments.stage, arguments.noise, arguments.seed)
    words = ["--candidates", study.write_table(folder / f"{name}.csv", candidates)]
    words += ["--sfts", ",".join(patterns), "--reference-time", study.START + 90 * study.DAY]
    words += ["--injections", arguments.signals, "--depth", 56, "--seed", arguments.seed]
    words += ["--segments", arguments.segments, *more]
    rows, seconds = study.campaign(folder / f"{name}.h5", words, arguments)

    noise, signals = rows[: arguments.noise], rows[arguments.noise :]
    found = [row for row in signals if row["recovered"] == "1"]
    above = column(found, "log_evidence") > column(noise, "log_evidence").max()
    templates = np.median(column(rows, "stage1_prior_templates"))
    print(f"{len(found)} of {len(signals)} signals recovered, {above.sum()} above all noise")
    print(f"{seconds:.2f} s a candidate; median N* of the region {templates:.2g}")
    describe("recovered signals", found)
    describe("noise", noise)

    last = np.array([float(row[f"stage{row['stages']}_credible_level"]) for row in found])
    for label, levels in {
        "first stage": column(found, "stage1_credible_level"),
        "last stage, inherited prior": last,
        "last stage, plain posterior": column(found, "credible_level"),
    }.items():
        departure, test = largest_departure(levels), stats.kstest(levels, "uniform")
        print(f"P-P, {label}: largest departure {departure:.1f} sigma, KS p = {test.pvalue:.2g}")


if __name__ == "__main__":
    main()
