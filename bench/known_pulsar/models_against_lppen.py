"""Compares ptnest with lppen for each signal model, orbit model and kind of phase parameter.

Each program injects the signal of a case into three days of its own noise. The script compares the
two waveforms, compares ln L at 1,000 of lppen's points, and has each search the other's data.

Usage: bench/run bench/known_pulsar/models_against_lppen.py [CASE...]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from common import ptnest, ptnest_command, summary
from known_pulsar.cases import CASES, Case
from known_pulsar.lppen import GROUP, lppen_command

POINTS = 1000
TOLERANCE = 0.01
SNR_TOLERANCE = 4.0  # An SNR scatters by 1, and by 3% through the measured noise.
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


def run_lppen(words: list[str], live_points: int, folder: Path, tolerance: float = 0.1) -> None:
    command = lppen_command(folder / "pulsar.par", live_points, folder / "nested.hdf", tolerance)
    done = subprocess.run([*command, *words], cwd=folder, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"lppen failed:\n{done.stderr[-2000:]}")


def waveform(case: Case, maker: str, folder: Path) -> np.ndarray:
    rows = np.vstack([np.loadtxt(f"{path}_signal_only") for path in files(case, maker, folder)])
    return rows[:, 1] + 1j * rows[:, 2]


def likelihood_difference(case: Case, folder: Path) -> tuple[float, int]:
    """With no tolerance to meet, lppen stops once it has replaced as many points as it drew."""
    run_lppen([*search_options(case, "ptnest", folder), "--Nmcmc", "1"], POINTS // 2, folder, 1e30)
    with h5py.File(folder / "nested.hdf") as file:
        samples = file[f"{GROUP}/nested_samples"][()]

    names = [*case.priors, *case.widths]
    points = folder / "points.csv"
    table = np.column_stack([samples[name] for name in names])
    np.savetxt(points, table, delimiter=",", header=",".join(names), comments="")
    words = ["known-pulsar", *search_options(case, "ptnest", folder), "--quiet"]
    text = subprocess.check_output(
        ptnest_command([*words, "--evaluate", points]), stderr=subprocess.DEVNULL
    )
    return float(np.abs(np.array(text.split(), float) - samples["logL"]).max()), len(samples)


def recover_with_ptnest(case: Case, folder: Path) -> tuple[float, float]:
    """The SNR, and how many standard deviations the furthest parameter is from its true value."""
    words = ["known-pulsar", *search_options(case, "lppen", folder), "--effective-samples", "0"]
    ptnest([*words, "--live-points", 200, "--outfile", folder / "result.h5"])
    result = summary(folder / "result.h5")
    pulls = [
        abs(result["parameters"][name]["mean"] - value) / result["parameters"][name]["std"]
        for name, value in case.truth().items()
        if name in result["parameters"]
    ]
    return result["quantities"]["snr"], max(pulls)


def compare(case: Case, live_points: int, folder: Path) -> bool:
    (folder / "pulsar.par").write_text(case.par_text(injected=False))
    (folder / "injection.par").write_text(case.par_text(injected=True))
    (folder / "prior.txt").write_text(case.prior_text())

    ptnest(["known-pulsar", *injection_options(case, "ptnest", folder)])
    run_lppen(injection_options(case, "lppen", folder), live_points, folder)
    ours, theirs = (waveform(case, maker, folder) for maker in ("ptnest", "lppen"))
    mismatch = np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)
    snr = np.linalg.norm(theirs) / np.sqrt(FAKE["psd"] / (4 * FAKE["dt"]))

    difference, points = likelihood_difference(case, folder)
    our_snr, pull = recover_with_ptnest(case, folder)
    found = {"ptnest": our_snr}
    if live_points > 0:
        run_lppen([*search_options(case, "ptnest", folder), "--Nmcmc", "8"], live_points, folder)
        found["lppen"] = float((folder / "nested_SNR").read_text().split()[-1])

    print(
        f"{case.name:18} ln L within {difference:.1e} at {points} points; waveforms within "
        f"{mismatch:.1e}; SNR {snr:.1f}, {', '.join(f'{k} {v:.1f}' for k, v in found.items())}; "
        f"parameters within {pull:.1f} sd",
        flush=True,
    )
    recovered = all(abs(value - snr) < SNR_TOLERANCE for value in found.values()) and pull < 4.5
    return bool(difference < TOLERANCE and mismatch < TOLERANCE and recovered)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[case.name for case in CASES])
    parser.add_argument("--live-points", type=int, default=32, help="of lppen's search, or 0")
    arguments = parser.parse_args()

    passed = []
    for case in (case for case in CASES if case.name in arguments.names):
        with tempfile.TemporaryDirectory() as scratch:
            passed.append(compare(case, arguments.live_points, Path(scratch)))
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
