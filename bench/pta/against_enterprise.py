"""Compares waveforms with enterprise_extensions' cw_delay, and ln Λ on the real array with
enterprise's and with ptnest's own sum over every TOA."""

import argparse
import json
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from arrays import NANOGRAV, SURROUNDINGS, inputs, log_ratios, read_rows, simulate, write_rows
from enterprise.signals import gp_signals
from enterprise_array import (
    PRIOR,
    Pulsar,
    in_enterprise_terms,
    load_pulsars,
    prior_draws,
    search_model,
)
from enterprise_extensions.deterministic import cw_delay

ARRAY = """pulsar,raj,decj,rms_ns,span_years,distance_kpc,error_kpc
J1713+0747,17:13,+07:47,100,18,1.05,0.06
"""
FORMS = {
    "full": (["--evolution", "full"], {"psrTerm": True, "evolve": True}),
    "slow": (["--evolution", "slow"], {"psrTerm": True, "phase_approx": True}),
    "Earth term": (["--earth-term-only"], {"psrTerm": False, "evolve": True}),
}


def waveform_error(pulsar: Pulsar, truth: dict[str, float], form: dict[str, bool]) -> float:
    """Over the amplitude, with the pulsar's phase from its distance and as a parameter.

    cw_delay loses up to 1e-5 rad to rounding for a slow binary, so it is given long doubles.
    """
    own = {f"{pulsar.name}_distance": 1.0, f"{pulsar.name}_phase": 0.0}
    theirs = {k: np.longdouble(v) for k, v in in_enterprise_terms(own | truth, [pulsar]).items()}
    distance, phase = (theirs.pop(f"{pulsar.name}_cw_p_{name}") for name in ("dist", "phase"))
    worst = 0.0
    for p_phase in (None, phase):
        toas = (pulsar.toas - pulsar.residuals).astype(np.longdouble)
        toas -= toas[0]
        wave = cw_delay(
            toas, pulsar.pos, pulsar.pdist, p_dist=distance, p_phase=p_phase, **theirs, **form
        )
        gap = wave - pulsar.residuals
        worst = max(worst, float(np.abs(gap - gap.mean()).max() / np.abs(wave).max()))
    return worst


def compare_waveforms(folder: Path, count: int) -> bool:
    (folder / "array.csv").write_text(ARRAY)
    array = ["--array", folder / "array.csv", "--noiseless"]
    points = prior_draws(load_pulsars(simulate(folder / "wave", array)), count)
    passed = True
    for name, (options, form) in FORMS.items():
        worst = 0.0
        for point in points:
            hertz = 10 ** point["log10_fgw"]
            words = ["--frequency", hertz, "--chirp-mass", 10 ** point["log10_mc"]]
            words += ["--theta", math.acos(point["cos_gwtheta"]), "--phi", point["gwphi"]]
            words += ["--iota", math.acos(point["cos_inc"]), "--psi", point["psi"]]
            words += ["--orbital-phase", point["orbital_phase"], "--strain", 1e-3 * hertz]
            made = simulate(folder / "wave", [*array, *words, *options])
            truth = {k: float(v) for k, v in read_rows(made / "injection.csv")[0].items()}
            worst = max(worst, waveform_error(load_pulsars(made)[0], truth, form))
        print(f"{name}: {count} waveforms differ by at most {worst:.1e} of their amplitude")
        passed = passed and worst < 1e-6
    return passed


def compare_likelihoods(folder: Path, count: int) -> bool:
    pulsars = load_pulsars(NANOGRAV)
    points = prior_draws(pulsars, count)
    table = write_rows(folder / "points.csv", points)
    noise = folder / "noise.json"
    noise.write_text(json.dumps({k: v for pulsar in pulsars for k, v in pulsar.noise.items()}))

    words = [*inputs(NANOGRAV), *SURROUNDINGS, "--pulsar-phases", "sampled"]
    fast = np.array(log_ratios([*words, "--noise-file", noise], table))
    model = search_model(pulsars, True, gp_signals.TimingModel)
    theirs = [in_enterprise_terms(point, pulsars) for point in points]
    silence = model.get_lnlikelihood(theirs[0] | {"log10_h": PRIOR["log10_h"][0] - 20})
    others = {
        "the direct sum": np.array(log_ratios([*words, "--direct"], table)),
        "enterprise": np.array([model.get_lnlikelihood(point) for point in theirs]) - silence,
    }

    shares = []
    for name, values in others.items():
        shares.append((np.abs(fast - values) / (1e-3 + 1e-5 * np.abs(values))).max())
        print(f"{count} values differ from {name} by at most {shares[-1]:.3f} of the tolerance")
    return max(shares) < 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--waveforms", type=int, default=100)
    parser.add_argument("--points", type=int, default=1000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        waveforms = compare_waveforms(Path(name), arguments.waveforms)
        likelihoods = compare_likelihoods(Path(name), arguments.points)
    return 0 if waveforms and likelihoods else 1


if __name__ == "__main__":
    sys.exit(main())
