"""The P-P test of searches over F0, F1 and RA (Pitkin et al. 2017, section 4.3.1 and table 4).

One campaign analyses simulated pulsars drawn from the prior, each in a day of H1 and L1. For each
parameter, the posterior mass below the injected value must then be uniform. Unlike in the paper,
PHI0 is searched over too.
"""

import argparse
import math
import random
import sys
import tempfile
from pathlib import Path

from common import export_rows, passes_pp_test, ptnest
from known_pulsar.cases import DEGREE, sexagesimal

UNIFORM = {"H0": (0, 3.25e-22), "PHI0": (0, math.pi), "PSI": (0, math.pi / 2), "COSIOTA": (-1, 1)}
GAUSSIAN = {"F0": (100.0, 5e-5), "F1": (-1e-9, 2e-10), "RA": (math.pi, 0.0007272)}
PULSAR = "RAJ 12:00:00\nDECJ {}\nF0 100\nF1 -1e-9\nPEPOCH 54660\n"

# The density gives each part of a sample the paper's standard deviation of 1e-22.
CONFIGURATION = """analysis = known-pulsar
fake-data = H1,L1
fake-psd = 2.4e-42
prior-file = prior.txt
effective-samples = 0
"""


def write_inputs(folder: Path, count: int) -> None:
    (folder / "common.ini").write_text(CONFIGURATION)
    lines = [f"{name} uniform {lower} {upper}" for name, (lower, upper) in UNIFORM.items()]
    lines += [f"{name} gaussian {mean} {sigma}" for name, (mean, sigma) in GAUSSIAN.items()]
    (folder / "prior.txt").write_text("\n".join(lines))

    generator = random.Random(1)
    rows = ["id,par-file,inject-file"]
    for task in range(count):
        degrees = math.asin(generator.uniform(-1, 1)) / DEGREE
        declination = ("-" if degrees < 0 else "") + sexagesimal(abs(degrees))
        (folder / f"{task}.par").write_text(PULSAR.format(declination))

        signal = {name: generator.uniform(*bounds) for name, bounds in UNIFORM.items()}
        signal |= {name: generator.gauss(*law) for name, law in GAUSSIAN.items()}
        lines = [f"RAJ {sexagesimal(signal.pop('RA') / DEGREE / 15)}"]
        lines += [f"{name} {value!r}" for name, value in signal.items()]
        (folder / f"{task}-signal.par").write_text("\n".join(lines))
        rows.append(f"{task},{task}.par,{task}-signal.par")
    (folder / "tasks.csv").write_text("\n".join(rows))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--ranks", type=int, default=2, help="0 for no launcher")
    parser.add_argument("--live-points", type=int, default=1000)
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder, arguments.count)
        words = ["campaign", "--config", folder / "common.ini", "--tasks", folder / "tasks.csv"]
        words += ["--live-points", arguments.live_points, "--outfile", folder / "out.h5"]
        usage = ptnest(words, arguments.ranks)
        rows = export_rows(folder / "out.h5")

    lost = [row for row in rows if float(row["injected_snr"]) - float(row["snr"]) > 5]
    print(f"{len(lost)} were recovered with an SNR more than 5 below their own")
    return 0 if passes_pp_test(rows, [*UNIFORM, *GAUSSIAN], usage) else 1


if __name__ == "__main__":
    sys.exit(main())
