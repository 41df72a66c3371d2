"""The time and the peak memory of `ptnest heterodyne`, by length of data and by pulsars."""

import argparse
import shutil
import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np
from common import ptnest_command
from strain_file import write_gwosc_file

START = 1240000000
FILE_SECONDS = 4096


def measure(folder: Path, files: int, pulsars: int, rate: int) -> str:
    """GNU time measures it, since a child of this process would start from numpy's memory."""
    pars = folder / f"pars-{pulsars}"
    pars.mkdir(exist_ok=True)
    for number, spin in enumerate(np.linspace(10, 0.2 * rate, pulsars)):
        (pars / f"{number}.par").write_text(
            f"PSRJ P{number}\nRAJ {number % 24}:00:00\nDECJ 20:00:00\nF0 {spin}\nPEPOCH 58000\n"
        )

    words = ["heterodyne", "--strain", folder / "*.hdf5", "--end", START + files * FILE_SECONDS]
    words += ["--par-files", pars, "--ephemeris", "builtin", "--output-folder", folder / "series"]
    command = ["time", "-f", "%e s, %M kB", *ptnest_command([*words, "--overwrite"])]
    finished = subprocess.run(command, check=True, capture_output=True, text=True)
    return finished.stderr.splitlines()[-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=int, default=4096)
    parser.add_argument("--files", type=int, default=32, help="of 4096 s, in the longest run")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        strain = np.random.default_rng(1).normal(0, 1e-21, FILE_SECONDS * arguments.rate)
        write_gwosc_file(folder / "0.hdf5", START, arguments.rate, strain)
        for number in range(1, arguments.files):
            with h5py.File(shutil.copy(folder / "0.hdf5", folder / f"{number}.hdf5"), "a") as file:
                file["strain/Strain"].attrs["Xstart"] = START + number * FILE_SECONDS

        for files, pulsars in [(2, 1), (2, 1000), (2, 100), (arguments.files, 100)]:
            figures = measure(folder, files, pulsars, arguments.rate)
            print(f"{files * FILE_SECONDS} s of strain, {pulsars} pulsars: {figures}", flush=True)


if __name__ == "__main__":
    main()
