"""Samples a simulation of Lentati et al. (2014), section 6, in the linear and non-linear models.

Usage: bench/run bench/timing/lentati_simulations.py 100ns|1us|red [PTNEST OPTION...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import ROOT, export_rows, ptnest, summary


def curvature(path: Path) -> str:
    """The slope of M2 against KIN, from the middle of the posterior to each of its tails."""
    points = np.array(sorted((float(row["KIN"]), float(row["M2"])) for row in export_rows(path)))
    parts = np.array_split(points, 25)
    low, middle, high = (np.median(parts[index], axis=0) for index in (0, 12, 24))
    below, above = ((end[1] - middle[1]) / (end[0] - middle[0]) for end in (low, high))
    return f"dM2/dKIN is {below:.4f} below the median KIN and {above:.4f} above it"


def main() -> None:
    config = ROOT / "configs" / "timing" / f"j1713-{sys.argv[1]}.ini"
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for model in ("linear", "nonlinear"):
            path = Path(folder) / f"{model}.h5"
            words = ["timing", "--config", config, "--timing-model", model, *sys.argv[2:]]
            usage = ptnest([*words, "--outfile", path])
            result = summary(path)
            results.append(result["parameters"])
            evidence = f"{result['log_evidence']:.2f} ± {result['log_evidence_error']:.2f}"
            print(f"{model}: ln Z {evidence}, {usage.cpu_seconds:.0f} CPU s; {curvature(path)}")
            print(*result["warnings"], sep="\n", flush=True)

    print(f"{'':12} {'linear':>22} {'non-linear':>22}  shift/σ  σ ratio")
    for name, linear in results[0].items():
        full = results[1][name]
        shift = (full["median"] - linear["median"]) / linear["std"]
        figures = " ".join(f"{p['median']:12.6g} ± {p['std']:7.2g}" for p in (linear, full))
        print(f"{name:12} {figures}  {shift:+7.2f}  {full['std'] / linear['std']:7.2f}")


if __name__ == "__main__":
    main()
