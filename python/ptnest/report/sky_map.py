"""Where a pulsar timing array places its source."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ptnest.files import section
from ptnest.report.drawing import TRUTH, label
from ptnest.report.page import Page, number
from ptnest.result import Result

RIGHT_ASCENSION, SINE_DECLINATION = "gwphi", "cos_gwtheta"


def _longitude(right_ascension: np.ndarray | float) -> np.ndarray:
    """Right ascension grows to the left, with 12 h in the middle."""
    return np.pi - np.mod(right_ascension, 2 * np.pi)


def _credible_levels(result: Result) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """On cells of equal area, the posterior mass in all denser cells. NaN beyond 99%."""
    columns = int(np.clip(np.sqrt(result.effective_samples) * 1.5, 36, 120))
    mass, longitudes, sines = np.histogram2d(
        _longitude(result[RIGHT_ASCENSION]),
        result[SINE_DECLINATION],
        bins=(columns, columns // 2),
        range=((-np.pi, np.pi), (-1, 1)),
        weights=result.weights,
    )
    order = np.argsort(-mass, axis=None)
    levels = np.empty(mass.size)
    levels[order] = np.cumsum(mass.flat[order]) - mass.flat[order]
    levels[levels > 0.99] = np.nan
    return longitudes, np.arcsin(sines), levels.reshape(mass.shape).T


def add_sky_map(page: Page, result: Result, truths: Mapping[str, float]) -> None:
    pulsars = section(result.quantities, "pulsars")
    if not pulsars or not {RIGHT_ASCENSION, SINE_DECLINATION} <= set(result.names):
        return

    figure = Figure(figsize=(10, 5), layout="constrained")
    sky = figure.add_subplot(projection="mollweide")
    longitudes, latitudes, levels = _credible_levels(result)
    mesh = sky.pcolormesh(
        longitudes, latitudes, 100 * levels, cmap="Blues_r", vmin=0, vmax=120, rasterized=True
    )
    bar = figure.colorbar(mesh, shrink=0.6, label="credible level (%)")
    bar.ax.set_ylim(0, 100)

    places = np.column_stack([_longitude(pulsars["ra"]), pulsars["dec"]])
    sky.plot(*places.T, "*", color="black", label="pulsars")
    for name, place in zip(pulsars["name"], places if len(places) <= 20 else [], strict=False):
        sky.annotate(label(name), place, xytext=(4, 4), textcoords="offset points", fontsize=7)
    if RIGHT_ASCENSION in truths and SINE_DECLINATION in truths:
        place = _longitude(truths[RIGHT_ASCENSION]), np.arcsin(truths[SINE_DECLINATION])
        sky.plot(*place, "x", color=TRUTH, markersize=9, label="true place")

    hours = np.arange(4, 24, 4)
    sky.set_xticks(_longitude(hours * np.pi / 12), [f"{hour} h" for hour in hours])
    sky.grid(alpha=0.3)
    figure.legend(loc="lower left", frameon=False)

    page.heading("Sky")
    page.figure("sky", figure, "The source's place, in equatorial coordinates.")
    snrs = zip(pulsars["name"], pulsars["snr"], strict=True)
    page.table(["Pulsar", "SNR"], ([name, number(snr, 1.0)] for name, snr in snrs))
