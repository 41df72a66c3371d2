"""Runs both samplers on the UTMOST pulsars, beside TempoNest's published samples.

Usage: bench/run bench/timing/against_temponest.py [PULSAR...]
"""

import math
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import ROOT, ptnest, summary

DATA = Path(os.environ.get("PTNEST_REFERENCE_DATA", ROOT.parent / "shared" / "data")) / "timing"
PULSARS = ["J1359-6038", "J1644-4559", "J0742-2822"]
COLUMNS = {"EFAC": "EFAC", "red_log10_A": "RedAmp", "red_gamma": "RedSlope"}


def utmost_inputs(name: str) -> list[object]:
    par = DATA / "utmost" / f"{name}.par"
    files = ["--par-file", par, "--tim-file", par.with_suffix(".tim")]
    return [*files, "--ephemeris", "builtin", "--clock-dir", DATA / "clock"]


def utmost_analysis(name: str) -> list[object]:
    noise = "--white efac,equad --red power-law --prior-file".split()
    return ["timing", *utmost_inputs(name), *noise, DATA / "utmost" / "prior.txt"]


def check(name: str, folder: Path) -> bool:
    published = np.genfromtxt(DATA / "utmost" / f"{name}_posteriors.csv", delimiter=",", names=True)
    shifts, evidences = [], []
    for sampler in ["nested", "tempering"]:
        path = folder / f"{name}-{sampler}.h5"
        usage = ptnest(
            [*utmost_analysis(name), "--sampler", sampler, "--seed", 1, "--outfile", path]
        )
        result = summary(path)
        evidences.append((result["log_evidence"], result["log_evidence_error"]))

        line = f"{name} {sampler:9} ln Z {evidences[-1][0]:.2f} ± {evidences[-1][1]:.2f}"
        for ours, theirs in COLUMNS.items():
            median = result["parameters"][ours]["median"]
            median = math.log10(median) if ours == "EFAC" else median
            shifts.append((median - np.median(published[theirs])) / np.std(published[theirs]))
            line += f"  {ours} {shifts[-1]:+.2f} σ"
        print(f"{line}  {usage.cpu_seconds:.1f} CPU s, {result['likelihood_calls']} calls")

    (first, first_error), (second, second_error) = evidences
    apart = abs(first - second) / math.hypot(first_error, second_error)
    print(f"{name} evidences are {apart:.1f} errors apart", flush=True)
    return apart < 3 and max(map(abs, shifts)) < 0.3


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        passed = [check(name, Path(folder)) for name in sys.argv[1:] or PULSARS]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
