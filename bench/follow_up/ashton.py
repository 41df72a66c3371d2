"""The directed and all-sky studies of the tempering route (Ashton & Prix 2018, section V C)."""

import math
from collections.abc import Mapping

import lal
import numpy as np
import study
from scipy import stats

DAYS = 100
CRAB: study.Row = {"Alpha": 1.459675, "Delta": 0.384225}
SETUPS = {"directed": ("100,35,5,1", 60.0), "all-sky": ("100,35,6,1", 70.0)}


def draw_candidate(name: str, search: str, depth: float, random: np.random.Generator) -> study.Row:
    """Each has its own frequency, and so its own noise."""
    sky = CRAB if search == "directed" else study.isotropic_sky(random)
    half_box = 0.0 if search == "directed" else 0.025
    frequency, spin_down = 30.0 + random.uniform(-0.1, 0.1), -1e-10
    delta = float(sky["Delta"]) + half_box * random.uniform(-1, 1)
    return {
        "id": name,
        "F0": frequency,
        "F1": spin_down,
        "Alpha": (float(sky["Alpha"]) + half_box * random.uniform(-1, 1)) % math.tau,
        "Delta": min(max(delta, -math.pi / 2), math.pi / 2),
        "dF0": 1e-5,
        "dF1": 9e-12,
        "dAlpha": half_box,
        "dDelta": half_box,
        "inj_F0": frequency + random.uniform(-5e-6, 5e-6),
        "inj_F1": spin_down + random.uniform(-4.5e-12, 4.5e-12),
        "inj_Alpha": sky["Alpha"],
        "inj_Delta": sky["Delta"],
        "inj_h0": study.NOISE / depth,
        **study.isotropic_orientation(random),
    }


def optimal_chance(row: Mapping[str, float | str], threshold: float) -> float:
    """That 2F at the signal's own parameters passes the threshold, from LAL's antenna patterns."""
    response = lal.cached_detector_by_prefix["H1"].response
    angles = [float(row[key]) for key in ("inj_Alpha", "inj_Delta", "inj_psi")]
    sidereal = np.linspace(0, math.tau, 16, endpoint=False)
    patterns = np.array([lal.ComputeDetAMResponse(response, *angles, time) for time in sidereal])
    cosine = float(row["inj_cosi"])
    amplitudes = float(row["inj_h0"]) * np.array([(1 + cosine**2) / 2, cosine])
    power = (patterns**2).mean(axis=0) @ amplitudes**2 * DAYS * study.DAY / study.NOISE**2
    return float(stats.ncx2.sf(threshold, 4, power))


def main() -> None:
    parser = study.argument_parser(__doc__, "ashton")
    study.add_campaign_arguments(parser)
    parser.add_argument("search", choices=list(SETUPS))
    parser.add_argument("--depths", type=float, nargs="+", default=[100, 130, 160])
    parser.add_argument("--signals", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    arguments, more = parser.parse_known_args()

    segments, threshold = SETUPS[arguments.search]
    sfts = study.simulate(arguments.folder, 30.0, 0.4, DAYS, "--detectors", "H1")
    for depth in arguments.depths:
        random = np.random.default_rng([arguments.seed, int(depth)])
        candidates = [
            draw_candidate(f"signal-{index}", arguments.search, depth, random)
            for index in range(arguments.signals)
        ]
        name = "_".join([arguments.search, f"{depth:.0f}", str(arguments.seed), *more])
        words = ["--candidates", study.write_table(arguments.folder / f"{name}.csv", candidates)]
        words += ["--sfts", sfts, "--reference-time", study.START + DAYS * study.DAY // 2]
        words += ["--sampler", "tempering", "--segments", segments, "--seed", arguments.seed]
        words += ["--assume-sqrt-sx", study.NOISE, *more]
        rows, seconds = study.campaign(arguments.folder / f"{name}.h5", words, arguments)

        chances = np.array([optimal_chance(row, threshold) for row in candidates])
        error = math.sqrt((chances * (1 - chances)).sum())
        passed = study.column(rows, "twoF") > threshold
        loud = study.column(rows, "inj_twoF") > threshold
        print(
            f"{arguments.search}, depth {depth:.0f}: {passed.sum()} of {len(rows)} recovered; "
            f"optimal {chances.sum():.1f} +- {error:.1f}; {(loud & ~passed).sum()} lost of the "
            f"{loud.sum()} that pass at their own parameters; {seconds:.2f} s each",
            flush=True,
        )


if __name__ == "__main__":
    main()
