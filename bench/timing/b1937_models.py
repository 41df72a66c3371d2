"""Compares models of B1937+21's red noise in one campaign, as in Lentati et al. (2014), 7.2.

Usage: bench/run bench/timing/b1937_models.py
"""

import tempfile
from pathlib import Path

from common import export_rows, ptnest
from timing_peers import SURROUNDINGS

HERE = Path(__file__).resolve().parent


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "b1937.h5"
        tasks = ["--tasks", HERE / "b1937-models.csv", "--config", HERE / "b1937.ini"]
        usage = ptnest(["campaign", *tasks, *SURROUNDINGS, "--outfile", path])
        rows = export_rows(path)

    best = max(float(row["log_evidence"]) for row in rows)
    for row in rows:
        gap, error = float(row["log_evidence"]) - best, float(row["log_evidence_error"])
        print(f"{row['id']:18} ln Z against the best {gap:9.2f} ± {error:.2f}  {row['message']}")
    print(f"{usage.cpu_seconds:.0f} CPU s")


if __name__ == "__main__":
    main()
