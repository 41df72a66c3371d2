"""Samples a simulation of Lentati et al. (2014), section 6, in the linear and non-linear models.

Usage: bench/run bench/timing/lentati_simulations.py 100ns|1us|red [PTNEST OPTION...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from common import ROOT, export_rows, ptnest, summary


def curvature(path: Path) -> str:
    """How much better a cubic in KIN predicts M2 than a straight line does."""
    rows = export_rows(path)
    angle, mass = (np.array([float(row[name]) for row in rows]) for name in ("KIN", "M2"))
    line, cubic = (
        np.std(mass - np.polynomial.Polynomial.fit(angle, mass, degree)(angle)) for degree in (1, 3)
    )
    skewness = np.mean((mass - mass.mean()) ** 3) / mass.std() ** 3
    return f"M2 scatters {line / cubic:.2f} times more about a line, skewness {skewness:.2f}"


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
