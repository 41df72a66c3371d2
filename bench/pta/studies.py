"""Repeats the studies of Ellis (2013), and checks the posteriors' calibration.

Options that it does not know go to `ptnest pta`, as in `studies.py search --live-points 100`.
Results are kept in --folder, and a study that was stopped goes on from there.
"""

import argparse
import math
import random
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

import arrays
from arrays import CONFIGS, NANOGRAV, SOURCE, SURROUNDINGS, simulate, simulate_table_2, task

# Runs a named campaign of tasks with some more options, and returns its table.
Runner = Callable[[str, list[dict[str, object]], list[object]], list[dict[str, str]]]

# The SNRs run from about 2 to 30.
PP_PRIOR = {"log10_fgw": (-8.0, -7.4), "log10_mc": (8.3, 9.3), "log10_h": (-14.8, -14.2)}


def bayes_factor(row: dict[str, str]) -> tuple[float, float]:
    return float(row["log_bayes_factor"]), float(row["log_evidence_error"])


def search(folder: Path, run: Runner, count: int) -> bool:
    """Section 5.1. A run has found the source if ln B is past ln 100, the frequency is within half
    a bin, and the true direction and mass lie within four standard deviations."""
    passed = True
    for snr in (14, 20):
        array = simulate_table_2(folder, "ipta", snr)
        found = 0
        rows = run(f"search-{snr}", [task(k, array) for k in range(count or 20)], [])
        for row in rows:
            pulls = [
                (float(row[f"{name}_median"]) - float(row[f"injected_{name}"]))
                / float(row[f"{name}_std"])
                for name in ("cos_gwtheta", "gwphi", "log10_mc")
            ]
            bins = abs(10 ** float(row["log10_fgw_median"]) - 2e-8) * 18.3 * 3.156e7
            decisive = bayes_factor(row)[0] > math.log(100)
            found += decisive and bins < 0.5 and max(map(abs, pulls)) < 4
        values, errors = zip(*map(bayes_factor, rows), strict=True)
        print(
            f"SNR {snr}: found in {found} of {len(rows)}; ln B {statistics.mean(values):.2f}, "
            f"scatter {statistics.stdev(values):.2f}, errors {statistics.mean(errors):.2f}"
        )
        passed = passed and found >= 0.95 * (count or 20)
    return passed


def precision(folder: Path, run: Runner, _: int) -> bool:
    """Section 5.2."""
    cases = [(array, snr) for array in ("ipta", "ideal") for snr in (7, 14, 20)]
    tasks = [task(f"{array}-{snr}", simulate_table_2(folder, array, snr)) for array, snr in cases]
    columns = ["sky_resolution", "sky_area_90"]
    columns += ["chirp_mass_fractional_error", "distance_fractional_error"]
    rows = run("precision", tasks, [])
    print("id", *columns)
    for row in rows:
        print(row["id"], *(f"{float(row[column]):.3g}" for column in columns))
    areas = [float(row["sky_area_90"]) for row in rows]
    return areas[0] > areas[1] > areas[2] and areas[3] > areas[4] > areas[5]


def evidence(folder: Path, run: Runner, _: int) -> bool:
    """Figure 3, by both samplers."""
    import matplotlib.pyplot as plt

    snrs = [0, 2, 4, 5, 6, 7, 8, 10, 14]
    tasks = [task(snr, simulate_table_2(folder, "ipta", snr)) for snr in snrs]
    curves = []
    for sampler in ("nested", "tempering"):
        rows = run(f"evidence-{sampler}", tasks, ["--sampler", sampler])
        curves.append([bayes_factor(row) for row in rows])
        values, errors = zip(*curves[-1], strict=True)
        plt.errorbar(snrs, values, errors, fmt="o", label=sampler)
    plt.axhline(math.log(100), color="green", label="ln 100")
    plt.gca().set(xlabel="injected SNR", ylabel="ln B", yscale="symlog", ylim=(-2, 100))
    plt.legend()
    plt.savefig(folder / "figure-3.png")

    worst = 0.0
    for snr, (a, a_error), (b, b_error) in zip(snrs, *curves, strict=True):
        worst = max(worst, abs(a - b) / math.hypot(a_error, b_error))
        print(f"SNR {snr}: nested {a:.2f} ± {a_error:.2f}, tempering {b:.2f} ± {b_error:.2f}")
    print(f"They differ by at most {worst:.1f} errors. The figure is {folder / 'figure-3.png'}")
    return worst < 3


def calibration(folder: Path, run: Runner, count: int) -> bool:
    """P-P curves, from sources, distances and noise that are all drawn afresh."""
    import matplotlib.pyplot as plt
    from scipy.stats import kstest

    prior = folder / "calibration.prior"
    prior.write_text("".join(f"{name} uniform {a} {b}\n" for name, (a, b) in PP_PRIOR.items()))
    draw = random.Random(1).uniform
    tasks = []
    for k in range(count or 100):
        words: list[object] = ["--array", CONFIGS / "ipta.csv", "--draw-distances", "--seed", k]
        for option, ends in zip(
            ("--frequency", "--chirp-mass", "--strain"), PP_PRIOR.values(), strict=True
        ):
            words += [option, 10 ** draw(*ends)]
        words += ["--theta", math.acos(draw(-1, 1)), "--iota", math.acos(draw(-1, 1))]
        words += ["--phi", draw(0, 2 * math.pi), "--psi", draw(0, math.pi)]
        words += ["--orbital-phase", draw(0, math.pi)]
        tasks.append(task(k, simulate(folder / f"drawn-{k}", words)))

    rows = run("calibration", tasks, ["--prior-file", prior])
    snrs = sorted(float(row["injected_snr"]) for row in rows)
    print(f"SNRs from {snrs[0]:.1f} to {snrs[-1]:.1f}, median {snrs[len(snrs) // 2]:.1f}")
    chances = []
    for name in ("cos_gwtheta", "gwphi", "log10_fgw", "log10_mc", "log10_h", "cos_inc"):
        quantiles = sorted(float(row[f"quantile_{name}"]) for row in rows)
        chances.append(kstest(quantiles, "uniform").pvalue)
        print(f"{name}: Kolmogorov-Smirnov p = {chances[-1]:.3f}")
        plt.plot(quantiles, [(k + 0.5) / len(rows) for k in range(len(rows))], label=name)
    plt.legend()
    plt.savefig(folder / "p-p.png")
    return min(chances) > 0.01


def nanograv(folder: Path, run: Runner, _: int) -> bool:
    """The eight real pulsars, as they are and with table 2's source at an SNR of 15."""
    words = [*arrays.inputs(NANOGRAV), *SURROUNDINGS, *SOURCE, "--snr", 15]
    tasks = [task("real", NANOGRAV), task("injected", simulate(folder / "injected", words))]
    real, injected = run("nanograv", tasks, SURROUNDINGS)
    for row in (real, injected):
        print(row["id"], "ln B = {:.2f} ± {:.2f}".format(*bayes_factor(row)), "SNR", row["snr"])
    quantiles = []
    for name in ("log10_fgw", "cos_gwtheta", "gwphi", "log10_mc", "log10_h"):
        quantiles.append(float(injected[f"quantile_{name}"]))
        median, spread = (float(injected[f"{name}_{part}"]) for part in ("median", "std"))
        print(f"{name}: {median:.3f} ± {spread:.3f}; true {injected[f'injected_{name}']}")
    return bayes_factor(injected)[0] > math.log(100) and all(0.001 < q < 0.999 for q in quantiles)


def limits(_: Path, run: Runner, __: int) -> bool:
    """The upper-limit curve of the eight real pulsars."""
    tasks = [dict[str, object](row) for row in arrays.read_rows(CONFIGS / "frequencies.csv")]
    for row in run("limits", tasks, [*arrays.inputs(NANOGRAV), *SURROUNDINGS, "--upper-limit"]):
        print(row["id"], f"{float(row['h_upper_limit_95']):.2e}")
    return True


def main() -> int:
    studies = {f.__name__: f for f in (search, precision, evidence, calibration, nanograv, limits)}
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("study", choices=list(studies))
    parser.add_argument("--folder", type=Path, default=Path("build/pta-studies"))
    parser.add_argument("--count", type=int, default=0, help="of search or calibration runs")
    parser.add_argument("--ranks", type=int, default=2, help="0 for no launcher")
    arguments, options = parser.parse_known_args()
    folder = arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)

    def run(name: str, tasks: list[dict[str, object]], more: list[object]) -> list[dict[str, str]]:
        return arrays.campaign(folder / f"{name}.h5", tasks, [*options, *more], arguments.ranks)

    return 0 if studies[arguments.study](folder, run, arguments.count) else 1


if __name__ == "__main__":
    sys.exit(main())
