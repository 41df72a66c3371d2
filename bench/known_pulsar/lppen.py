"""How the scripts of this folder call lalpulsar_parameter_estimation_nested."""

import gzip
import subprocess
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

import h5py
import numpy as np
from solar_system_ephemerides.paths import body_ephemeris_path, time_ephemeris_path

GROUP = "lalinference/lalinference_nest"
BODIES = {body: Path(body_ephemeris_path(body, "DE405")) for body in ("earth", "sun")}


def lppen_command(
    par_file: Path,
    live_points: int,
    outfile: Path,
    tolerance: float = 0.1,
    bodies: Mapping[str, Path] = BODIES,
) -> list[str]:
    """With the settings of Pitkin et al. (2017), appendix A.1.3, which skip the initial MCMC."""
    units = "TDB" if "TDB" in par_file.read_text() else "TCB"
    return [
        "lalpulsar_parameter_estimation_nested",
        *("--Nlive", str(live_points), "--Nmcmcinitial", "0", "--tolerance", str(tolerance)),
        *("--ephem-earth", str(bodies["earth"]), "--ephem-sun", str(bodies["sun"])),
        *("--ephem-timecorr", str(time_ephemeris_path(units))),
        *("--randomseed", "1", "--outfile", str(outfile)),
    ]


def short_paths(folder: Path) -> dict[str, Path]:
    return {body: folder / f"{body}-DE405.dat" for body in BODIES}


def short_ephemerides(folder: Path, start_gps: float, seconds: float) -> None:
    """Copies BODIES for these times alone. Reading all 40 years takes lppen seconds."""
    for body, copy in short_paths(folder).items():
        with gzip.open(BODIES[body], "rt") as file:
            rows = (line for line in file if not line.startswith("#"))
            start, step, _ = map(float, next(rows).split())
            first, last = (int((gps - start) // step) for gps in (start_gps, start_gps + seconds))
            kept = list(islice(rows, first - 10, last + 10))
        copy.write_text(f"{float(kept[0].split()[0]):.0f} {step} {len(kept)}\n" + "".join(kept))


def run_briefly(words: list[str], live_points: int, tolerance: float, folder: Path) -> None:
    """Runs lppen in a folder, with the short ephemerides of the folder above."""
    outfile = folder / "nested.hdf"
    outfile.unlink(missing_ok=True)  # lppen would take it for a checkpoint.
    par_file = Path(words[words.index("--par-file") + 1])
    command = lppen_command(par_file, live_points, outfile, tolerance, short_paths(folder.parent))
    done = subprocess.run([*command, *words], cwd=folder, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"lppen failed:\n{done.stderr[-2000:]}")


def nested_samples(folder: Path) -> np.ndarray:
    """Those of the last such run."""
    with h5py.File(folder / "nested.hdf") as file:
        return file[f"{GROUP}/nested_samples"][()]
