"""ptnest's noise models, written for enterprise."""

from pathlib import Path
from typing import Any

import numpy as np
from enterprise.pulsar import PintPulsar
from enterprise.signals import gp_signals, parameter, selections, signal_base, utils, white_signals
from scaling import Points, noise_points
from timing_peers import load_with_pint, residual_table


def enterprise_pulsar(par: Path, tim: Path) -> PintPulsar:
    model, toas = load_with_pint(par, tim, planets=True)
    return PintPulsar(toas, model, planets=False)


def ptnest_arrays(words: list[object]) -> dict[str, np.ndarray]:
    """ptnest's times, residuals, errors and design matrix, under enterprise's names."""
    table = residual_table([*words, "--delays", "--design-matrix"])
    columns = [values for name, values in table.items() if name.startswith("d_")]
    design = np.column_stack([np.ones(len(table["mjd"])), *columns])
    return {
        "toas": table["barycentric_seconds"] - table["barycentric_seconds"].min(),
        "residuals": table["residual"],
        "toaerrs": table["error"],
        "freqs": table["barycentric_mhz"],
        "Mmat": design / np.linalg.norm(design, axis=0),
    }


def noise_model(pulsar: Any, modes: int, by_backend: bool, form: str) -> signal_base.PTA:
    """`form` is one of enterprise's two ways to marginalise the timing model."""
    selection = selections.Selection(
        selections.by_backend if by_backend else selections.no_selection
    )
    log10_seconds = parameter.Uniform(-10, 1)
    timing = gp_signals.TimingModel if form == "basis" else gp_signals.MarginalizingTimingModel
    law = utils.powerlaw(log10_A=parameter.Uniform(-20, -3), gamma=parameter.Uniform(0, 20))
    model = (
        timing(use_svd=True)
        + white_signals.MeasurementNoise(efac=parameter.Uniform(0.1, 100), selection=selection)
        + white_signals.TNEquadNoise(log10_tnequad=log10_seconds, selection=selection)
        + gp_signals.FourierBasisGP(law, components=modes, name="red")
    )
    if by_backend:
        model += white_signals.EcorrKernelNoise(log10_ecorr=log10_seconds, selection=selection)
    return signal_base.PTA([model(pulsar)])


def in_enterprise_names(pulsar: Any, point: dict[str, float]) -> dict[str, float]:
    families = {"EFAC": "efac", "log10_EQUAD": "log10_tnequad", "log10_ECORR": "log10_ecorr"}
    renamed = {}
    for name, value in point.items():
        for ours, theirs in families.items():
            if name.startswith(ours):
                name = f"{name[len(ours) + 1 :]}_{theirs}".lstrip("_")
        renamed[f"{pulsar.name}_{name}"] = value
    return renamed


def b1855_points(count: int) -> Points:
    return noise_points(count, ["_430_ASP", "_430_PUPPI", "_L-wide_ASP", "_L-wide_PUPPI"])
