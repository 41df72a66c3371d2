"""Compares ln L with enterprise's on B1855+09, with all of its noise varying.

Usage: bench/run bench/timing/against_enterprise.py
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from enterprise_models import (
    b1855_points,
    enterprise_pulsar,
    in_enterprise_names,
    noise_model,
    ptnest_arrays,
)
from scaling import ALL_NOISE, write_points
from timing_peers import DATA, inputs, output_of, use_local_data


def main() -> None:
    use_local_data()
    par = DATA / "nanograv9" / "B1855+09.par"
    words = inputs(par, par.with_suffix(".tim"))
    points = b1855_points(100)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "points.csv"
        write_points(table, points)
        ours = np.array(output_of(["timing", *words, *ALL_NOISE, "--evaluate", table]).split())

    pulsar = enterprise_pulsar(par, par.with_suffix(".tim"))

    def spread(source: str) -> float:
        model = noise_model(pulsar, 30, True, "basis")
        theirs = np.array([model.get_lnlikelihood(in_enterprise_names(pulsar, p)) for p in points])
        largest = float(np.ptp(ours.astype(float) - theirs))
        print(f"With {source}: differences agree to {largest:.1e}")
        return largest

    spread("PINT's residuals and design matrix")
    arrays = ptnest_arrays(words)
    pulsar._residuals = arrays["residuals"]
    spread("ptnest's residuals and PINT's design matrix")
    pulsar._designmatrix = arrays["Mmat"]
    sys.exit(0 if spread("ptnest's residuals and design matrix") < 1e-3 else 1)


if __name__ == "__main__":
    main()
