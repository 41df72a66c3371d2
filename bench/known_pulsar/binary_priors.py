"""The search over twelve parameters of a binary in noise (Pitkin et al. 2017, section 4.1.1).

The priors are those of the notebook behind the paper's figure 18. The posteriors of the phase
should be the priors, except where a peak of the noise shapes them. So the posteriors and the
evidence are held to those of plain draws from the prior, weighted by the likelihood.

Usage: bench/run bench/known_pulsar/binary_priors.py [--seeds N]
"""

import argparse
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import export_rows, ptnest, summary
from known_pulsar.cases import si, unit
from known_pulsar.evaluate import evaluate
from scipy.special import logsumexp
from scipy.stats import kstest

UNIFORM = {"H0": (0, 1.7e-22), "PHI0": (0, math.pi), "PSI": (0, math.pi / 2), "COSIOTA": (-1, 1)}

# Means and standard deviations, in the units of a par file.
GAUSSIAN = {"F0": (27.38, 1e-7), "F1": (-1e-12, 1e-13), "PB": (0.52, 3e-9), "T0": (50000.0, 3e-5)}
GAUSSIAN |= {"A1": (4.0, 3e-5), "OM": (123.4, 0.02), "ECC": (5e-5, 1e-5), "OMDOT": (2.0, 1e-3)}
IN_SI = {key: (si(key, mean), sigma * unit(key)) for key, (mean, sigma) in GAUSSIAN.items()}
PAIRS = {"OM": "T0", "OMDOT": "PB"}
CORRELATION = 0.9999

# A distribution function that is this close to another cannot be told from it in a corner plot.
FURTHEST = 0.05


def write_inputs(seed: int, folder: Path) -> list[object]:
    """Gives the options. Each part of a sample has a standard deviation of 1e-22."""
    par = [f"{key} {mean}" for key, (mean, _) in GAUSSIAN.items()]
    (folder / "pulsar.par").write_text(
        "RAJ 0:0:0\nDECJ 0:0:0\nPEPOCH 56789\nBINARY BT\n" + "\n".join(par)
    )
    prior = [f"{key} uniform {lower} {upper}" for key, (lower, upper) in UNIFORM.items()]
    prior += [f"{key} gaussian {mean} {sigma}" for key, (mean, sigma) in IN_SI.items()]
    (folder / "prior.txt").write_text("\n".join(prior))
    (folder / "pulsar.cor").write_text(
        f"T0 OM PB OMDOT\nT0 1\nOM {CORRELATION} 1\nPB 0 0 1\nOMDOT 0 0 {CORRELATION} 1\n"
    )
    return [
        *("--fake-data", "H1", "--fake-psd", 2.4e-42, "--fake-starts", 1125969920, "--seed", seed),
        *("--par-file", folder / "pulsar.par", "--prior-file", folder / "prior.txt"),
        *("--cor-file", folder / "pulsar.cor"),
    ]


def draw_from_prior(count: int, seed: int) -> dict[str, np.ndarray]:
    generator = np.random.default_rng(seed)
    deviates = {key: generator.normal(size=count) for key in GAUSSIAN}
    for key, other in PAIRS.items():
        deviates[key] = CORRELATION * deviates[other] + (1 - CORRELATION**2) ** 0.5 * deviates[key]
    points = {key: generator.uniform(*bounds, count) for key, bounds in UNIFORM.items()}
    return points | {key: mean + sigma * deviates[key] for key, (mean, sigma) in IN_SI.items()}


def distance(samples: np.ndarray, draws: np.ndarray, weights: np.ndarray) -> float:
    """Kolmogorov and Smirnov's, from the distribution of the weighted draws."""
    order = draws.argsort()
    masses = weights[order].cumsum()
    return float(kstest(samples, lambda x: np.interp(x, draws[order], masses)).statistic)


def check(seed: int, draws: int, folder: Path) -> bool:
    options = write_inputs(seed, folder)
    usage = ptnest(["known-pulsar", *options, "--live-points", 2048, "--outfile", folder / "a.h5"])
    result = summary(folder / "a.h5")
    rows = export_rows(folder / "a.h5")
    samples = {key: np.array([float(row[key]) for row in rows]) for key in UNIFORM | GAUSSIAN}

    points = draw_from_prior(draws, seed)
    log_ratios = evaluate(options, points, folder) - result["log_noise_evidence"]
    weights = np.exp(log_ratios - logsumexp(log_ratios))
    log_bayes_factor = logsumexp(log_ratios) - math.log(draws)
    error = math.hypot(np.linalg.norm(weights), result["log_evidence_error"])

    from_prior = {key: kstest(samples[key], "norm", law).statistic for key, law in IN_SI.items()}
    from_draws = max(distance(samples[key], points[key], weights) for key in samples)
    print(
        f"seed {seed}: {usage.cpu_seconds:.1f} core-seconds, {result['likelihood_calls']} calls, "
        f"{len(rows)} samples, warnings {result['warnings']}\n"
        f"  ln B {result['log_bayes_factor']:.3f}, and from the draws {log_bayes_factor:.3f}; "
        f"they should differ by {error:.3f}\n"
        f"  distance from the weighted draws: at most {from_draws:.3f}\n"
        f"  distance from the prior: {', '.join(f'{k} {d:.3f}' for k, d in from_prior.items())}",
        flush=True,
    )
    agrees = abs(result["log_bayes_factor"] - log_bayes_factor) < 4 * error
    return bool(agrees and from_draws < FURTHEST)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="each has its own noise")
    parser.add_argument("--draws", type=int, default=1_000_000)
    arguments = parser.parse_args()

    passed = []
    for seed in range(1, arguments.seeds + 1):
        with tempfile.TemporaryDirectory() as scratch:
            passed.append(check(seed, arguments.draws, Path(scratch)))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
