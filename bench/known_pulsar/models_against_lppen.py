"""Compares ptnest with lppen for each signal model, orbit model and kind of phase parameter.

Each program injects the signal of a case into three days of its own noise. The script compares the
two waveforms, compares ln L at 1,000 of lppen's points, and has each search the other's data.
A search must climb to 90% of the ln L ratio that the true signal has in those data.

Usage: bench/run bench/known_pulsar/models_against_lppen.py [CASE...]
"""

import argparse
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from common import ptnest, summary
from known_pulsar.cases import CASES, Case
from known_pulsar.evaluate import evaluate
from known_pulsar.lppen import nested_samples, run_briefly, short_ephemerides

POINTS = 1000
TOLERANCE = 0.01
RECOVERED_SHARE = 0.9
FAKE = {"psd": 4e-49, "starts": 1188500000, "lengths": 259200, "dt": 900}


def harmonics(case: Case) -> list[str]:
    words = list(case.options)
    return words[words.index("--harmonics") + 1].split(",") if "--harmonics" in words else ["2"]


def files(case: Case, maker: str, folder: Path) -> list[Path]:
    return [folder / f"{maker}_H1_{harmonic}.0" for harmonic in harmonics(case)]


def shared_options(case: Case, folder: Path) -> list[str]:
    return [
        *("--par-file", str(folder / "pulsar.par"), "--prior-file", str(folder / "prior.txt")),
        *case.options,
    ]


def injection_options(case: Case, maker: str, folder: Path) -> list[str]:
    words = ["--fake-data", "H1", "--inject-file", str(folder / "injection.par"), "--inject-only"]
    words += ["--inject-output", str(folder / maker), *shared_options(case, folder)]
    for name, value in FAKE.items():
        words += [f"--fake-{name}", ",".join([str(value)] * len(harmonics(case)))]
    if "--nonGR" in case.options:
        words += ["--inject-nonGR", *case.options[case.options.index("--nonGR") + 1 :]]
    return words


def search_options(case: Case, maker: str, folder: Path) -> list[str]:
    names = ",".join(map(str, files(case, maker, folder)))
    return ["--detectors", "H1", "--input-files", names, *shared_options(case, folder)]


def waveform(case: Case, maker: str, folder: Path) -> np.ndarray:
    rows = np.vstack([np.loadtxt(f"{path}_signal_only") for path in files(case, maker, folder)])
    return rows[:, 1] + 1j * rows[:, 2]


def likelihood_difference(case: Case, folder: Path) -> tuple[float, int]:
    """With no tolerance to meet, lppen stops once it has replaced as many points as it drew."""
    options = search_options(case, "ptnest", folder)
    run_briefly([*options, "--Nmcmc", "1"], POINTS // 2, 1e30, folder)
    samples = nested_samples(folder)
    ours = evaluate(options, {name: samples[name] for name in case.searched()}, folder)
    return float(np.abs(ours - samples["logL"]).max()), len(samples)


def difference_from_cwinpy(case: Case, folder: Path) -> float:
    """Of the ln L ratio, at the points of lppen's last run. For one harmonic."""
    import bilby  # These take seconds to load.
    import cwinpy
    from cwinpy.pe.likelihood import TargetedPulsarLikelihood

    samples = nested_samples(folder)
    points = {name: samples[name] for name in case.searched()}
    data = cwinpy.HeterodynedData(
        np.loadtxt(files(case, "ptnest", folder)[0]), par=str(folder / "pulsar.par"), detector="H1"
    )
    priors = {name.lower(): bilby.prior.Uniform(v.min(), v.max()) for name, v in points.items()}
    likelihood = TargetedPulsarLikelihood(data, bilby.prior.PriorDict(priors))
    theirs = []
    for row in samples:
        likelihood.parameters = {name.lower(): float(row[name]) for name in points}
        theirs.append(likelihood.log_likelihood() - likelihood.noise_log_likelihood())

    ours = evaluate(search_options(case, "ptnest", folder), points, folder)
    return float(np.abs(ours - (samples["logL"] - samples["deltalogL"]) - theirs).max())


def share_of_truth(
    case: Case, maker: str, found: Mapping[str, float], log_noise_evidence: float, folder: Path
) -> float:
    """The ln L ratio of the best point that was found, over that of the true signal."""
    truth = {"CGW": 1.0} | case.truth()
    points = {name: [found[name], truth[name]] for name in case.searched()}
    ratios = evaluate(search_options(case, maker, folder), points, folder) - log_noise_evidence
    return float(ratios[0] / ratios[1])


def recover_with_ptnest(case: Case, folder: Path) -> tuple[float, float]:
    """Also how many standard deviations the furthest parameter is from its true value."""
    words = ["known-pulsar", *search_options(case, "lppen", folder), "--effective-samples", "0"]
    ptnest([*words, "--live-points", 200, "--outfile", folder / "result.h5"])
    result = summary(folder / "result.h5")
    parameters = result["parameters"]
    pulls = [
        abs(parameters[name]["mean"] - value) / parameters[name]["std"]
        for name, value in case.truth().items()
        if name in parameters
    ]
    best = {name: figures["best"] for name, figures in parameters.items()}
    return share_of_truth(case, "lppen", best, result["log_noise_evidence"], folder), max(pulls)


def recover_with_lppen(case: Case, live_points: int, folder: Path) -> float:
    """Each of its steps takes milliseconds, so its chains grow only until they can climb."""
    for steps in ("2", "8", "32"):
        options = [*search_options(case, "ptnest", folder), "--Nmcmc", steps]
        run_briefly(options, live_points, 5.0, folder)
        samples = nested_samples(folder)
        best = samples[samples["logL"].argmax()]
        share = share_of_truth(case, "ptnest", best, best["logL"] - best["deltalogL"], folder)
        if share > RECOVERED_SHARE:
            break
    return share


def inject(case: Case, maker: str, folder: Path) -> None:
    (folder / "injection.par").write_text(case.par_text(injected=True))
    if maker == "ptnest":
        ptnest(["known-pulsar", *injection_options(case, maker, folder), "--overwrite"])
    else:
        run_briefly(injection_options(case, maker, folder), POINTS, 0.1, folder)


def compare(case: Case, live_points: int, folder: Path) -> bool:
    (folder / "pulsar.par").write_text(case.par_text(injected=False))
    (folder / "prior.txt").write_text(case.prior_text())

    for maker in ("ptnest", "lppen"):
        inject(case.as_lppen_injects(), maker, folder)
    ours, theirs = (waveform(case, maker, folder) for maker in ("ptnest", "lppen"))
    mismatch = np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)
    snr = np.linalg.norm(theirs) / np.sqrt(FAKE["psd"] / (4 * FAKE["dt"]))
    our_share, pull = recover_with_ptnest(case.as_lppen_injects(), folder)

    inject(case, "ptnest", folder)
    difference, points = likelihood_difference(case, folder)
    if not case.lppen_searches_it:
        print(f"{case.name:18} lppen is off by {difference:.1e}, so ln L is compared with cwinpy's")
        difference = difference_from_cwinpy(case, folder)
    shares = {"ptnest": our_share}
    if live_points > 0:
        shares["lppen"] = recover_with_lppen(case, live_points, folder)

    reached = ", ".join(f"{name} {share:.0%}" for name, share in shares.items())
    print(
        f"{case.name:18} ln L within {difference:.1e} at {points} points; waveforms within "
        f"{mismatch:.1e}; SNR {snr:.0f}; reached by {reached}; truth within {pull:.1f} sd",
        flush=True,
    )
    recovered = min(shares.values()) > RECOVERED_SHARE and pull < 4.5
    return bool(difference < TOLERANCE and mismatch < TOLERANCE and recovered)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[case.name for case in CASES])
    parser.add_argument("--live-points", type=int, default=24, help="of lppen's search, or 0")
    arguments = parser.parse_args()

    passed = []
    with tempfile.TemporaryDirectory() as scratch:
        short_ephemerides(Path(scratch), FAKE["starts"], FAKE["lengths"])
        for case in (case for case in CASES if case.name in arguments.names):
            folder = Path(tempfile.mkdtemp(dir=scratch))
            passed.append(compare(case, arguments.live_points, folder))
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
