"""Do the posteriors hold the truth as often as they say? (Pitkin et al. 2017, section 4.3.1.)

One campaign analyses 1,000 simulated pulsars drawn from the prior. For each parameter, the
posterior mass below the injected value must then be uniform.
"""

import argparse
import math
import random
import sys
import tempfile
from pathlib import Path

from common import export_rows, passes_pp_test, ptnest

# The largest H0 gives signal-to-noise ratios of up to about 25.
PRIOR = {"H0": (0, 1e-25), "PHI0": (0, math.pi), "PSI": (0, math.pi / 2), "COSIOTA": (-1, 1)}
CONFIGURATION = """analysis = known-pulsar
fake-data = H1,L1
fake-psd = 1e-48
par-file = pulsar.par
prior-file = prior.txt
effective-samples = 0
"""


def write_inputs(folder: Path, count: int) -> None:
    (folder / "common.ini").write_text(CONFIGURATION)
    (folder / "pulsar.par").write_text("PSRJ J0000+0000\nRAJ 0:0:0\nDECJ 0:0:0\nF0 50\n")
    lines = (f"{name} uniform {lower} {upper}\n" for name, (lower, upper) in PRIOR.items())
    (folder / "prior.txt").write_text("".join(lines))

    generator = random.Random(1)
    rows = ["id,ra,dec," + ",".join(f"inject-{name.lower()}" for name in PRIOR)]
    for task in range(count):
        sky = [generator.uniform(0, 2 * math.pi), math.asin(generator.uniform(-1, 1))]
        signal = [generator.uniform(*bounds) for bounds in PRIOR.values()]
        rows.append(",".join(map(str, [task, *sky, *signal])))
    (folder / "tasks.csv").write_text("\n".join(rows))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--ranks", type=int, default=2, help="0 for no launcher")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder, arguments.count)
        inputs = ["--config", folder / "common.ini", "--tasks", folder / "tasks.csv"]
        usage = ptnest(["campaign", *inputs, "--outfile", folder / "out.h5"], arguments.ranks)
        rows = export_rows(folder / "out.h5")

    return 0 if passes_pp_test(rows, PRIOR, usage) else 1


if __name__ == "__main__":
    sys.exit(main())
