"""What the pulsar timing array's studies share: the arrays, and ways to run ptnest on them."""

import csv
import os
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

import astropy_iers_data
import skyfield_data
from common import ROOT, export_rows, ptnest, ptnest_command

CONFIGS = ROOT / "configs" / "pta"
DATA = Path(os.environ.get("PTNEST_REFERENCE_DATA", ROOT.parent / "shared" / "data")) / "timing"
NANOGRAV = DATA / "nanograv9"
SURROUNDINGS: list[object] = [
    *("--ephemeris", Path(skyfield_data.__file__).parent / "data" / "de421.bsp"),
    *("--clock-dir", DATA / "clock", "--earth-orientation", astropy_iers_data.IERS_B_FILE),
]

# Ellis (2013), table 2.
SOURCE = (
    "--theta 2.17 --phi 0.95 --psi 1.26 --iota 1.57 --orbital-phase 0.99 --chirp-mass 7e8 "
    "--frequency 2e-8"
).split()


def read_rows(path: Path) -> list[dict[str, str]]:
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return list(csv.DictReader(lines))


def write_rows(path: Path, rows: Sequence[Mapping[str, object]]) -> Path:
    with path.open("w") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def inputs(folder: Path) -> list[object]:
    return ["--pulsars", folder, "--distances", folder / "distances.csv"]


def simulate(folder: Path, words: Sequence[object]) -> Path:
    ptnest(["simulate", "pta", *words, "--outdir", folder, "--overwrite"])
    return folder


def simulate_table_2(folder: Path, array: str, snr: float) -> Path:
    """The noise is the same at every SNR."""
    config = CONFIGS / f"{array}.ini"
    return simulate(folder / f"{array}-{snr:g}", ["--config", config, "--snr", snr])


def log_ratios(words: Sequence[object], points: Path) -> list[float]:
    """ln Λ for each row of the file."""
    command = ptnest_command(["pta", *words, "--evaluate", points])
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    noise = float(done.stderr.split("noise alone is ")[1].split(";")[0])
    return [float(line) - noise for line in done.stdout.split()]


def campaign(
    outfile: Path, tasks: Sequence[Mapping[str, object]], words: Sequence[object], ranks: int
) -> list[dict[str, str]]:
    """It resumes, so a study that is stopped loses nothing."""
    config = outfile.with_suffix(".ini")
    config.write_text("analysis = pta\n")
    table = write_rows(outfile.with_suffix(".csv"), tasks)
    usage = ptnest(
        ["campaign", "--config", config, "--tasks", table, "--outfile", outfile, *words], ranks
    )
    rows = export_rows(outfile)
    warned = sum(row["message"] != "" for row in rows)
    print(f"{len(rows)} runs in {usage.cpu_seconds:.0f} core-seconds, {warned} with warnings")
    return rows


def task(name: object, folder: Path) -> dict[str, object]:
    injection = folder / "injection.csv"
    return {
        "id": name,
        "pulsars": folder,
        "distances": folder / "distances.csv",
        "injection": injection if injection.exists() else "",
    }
