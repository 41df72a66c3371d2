"""Compares ln L with lppen's, for every detector and each kind of likelihood, on simulated data.

Usage: bench/run bench/known_pulsar/likelihood_against_lppen.py
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import ROOT, ptnest
from known_pulsar.evaluate import evaluate
from known_pulsar.lppen import nested_samples, run_briefly, short_ephemerides

PAR = ROOT / "configs" / "known-pulsar.par"
PRIOR = ROOT / "configs" / "known-pulsar.prior"
NAMES = ("H0", "PHI0", "PSI", "COSIOTA")
TOLERANCE = 0.01

# Detectors, the options of both programs, and whether the files have a fourth column.
CASES = [
    ("H1,V1,G1", [], False),
    ("L1,K1", ["--gaussian-like"], False),
    ("T1,H2", ["--gaussian-like"], True),
    ("H1", ["--chunk-max", "479"], False),
]


def simulate(detectors: str, with_sigmas: bool, folder: Path) -> str:
    """Writes a day with a signal, and gives the files as a list."""
    ptnest(
        [
            *("simulate", "known-pulsar", "--fake-data", detectors, "--fake-psd", 1e-48),
            *("--par-file", PAR, "--inject-file", PAR, "--output-folder", folder),
        ]
    )
    paths = [folder / f"{name}.txt" for name in detectors.split(",")]
    for path in paths if with_sigmas else []:
        rows = np.loadtxt(path)
        np.savetxt(path, np.column_stack([rows, np.linspace(5e-26, 9e-26, len(rows))]))
    return ",".join(map(str, paths))


def largest_difference(options: list[str], folder: Path) -> tuple[float, int]:
    """Over those of lppen's samples that are not far below the peak, and their number."""
    run_briefly([*options, "--Nmcmc", "2"], 50, 1.0, folder)
    samples = nested_samples(folder)
    samples = samples[samples["logL"] > samples["logL"].max() - 100.0]
    ours = evaluate(options, {name: samples[name] for name in NAMES}, folder)
    return float(np.abs(ours - samples["logL"]).max()), len(samples)


def main() -> int:
    worst = 0.0
    for detectors, extra, with_sigmas in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            short_ephemerides(Path(scratch), 900000000, 86400)
            folder = Path(tempfile.mkdtemp(dir=scratch))
            files = simulate(detectors, with_sigmas, folder)
            options = ["--detectors", detectors, "--input-files", files, *extra]
            options += ["--par-file", str(PAR), "--prior-file", str(PRIOR)]
            difference, count = largest_difference(options, folder)

        label = " ".join([detectors, *extra, "with sigmas" if with_sigmas else ""])
        print(f"{label:40} ln L within {difference:.1e} at {count} points", flush=True)
        worst = max(worst, difference)
    return 0 if worst < TOLERANCE else 1


if __name__ == "__main__":
    sys.exit(main())
