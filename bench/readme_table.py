"""Measures the README's table again, on this machine, and prints it.

Usage: bench/run bench/readme_table.py [--keep FOLDER] [NAME...]
Each benchmark runs alone on one core, and takes its peers to their end. Their own output goes to
stderr. With --keep, one that has finished is not run again. The row of timing needs
`ptnest data install de440 iers`.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from common import ROOT
from readme_row import MARK

BENCHMARKS = {
    "known-pulsar": "known_pulsar/beside_peers.py",
    "heterodyne": "heterodyne/beside_cwinpy.py --rate 2048",
    "timing": "timing/parkes.py J1744-1134 --models whole --points 5",
    "background": "pta/background.py calls",
    "follow-up": "follow_up/examples.py follow-up",
    "samplers": "samplers/frugal_peers.py --peers nautilus pocoMC --only poco10",
}

Row = dict[str, Any]


def measure(name: str, folder: Path) -> list[Row]:
    """There are no rows if the benchmark failed before it gave any."""
    saved = folder / f"{name}.json"
    if saved.exists():
        return json.loads(saved.read_text())

    script, *words = shlex.split(BENCHMARKS[name])
    command = [sys.executable, str(ROOT / "bench" / script), *words]
    rows = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or []:
            print(line, end="", file=sys.stderr, flush=True)
            if line.startswith(MARK):
                rows.append(json.loads(line.removeprefix(MARK)))
    if rows and process.returncode == 0:
        saved.write_text(json.dumps(rows))
    return rows


def rounded(value: float, digits: int = 2) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def table_line(row: Row) -> str:
    theirs, ours = row["seconds"]
    calls = " against ".join(rounded(count, 3) for count in row.get("calls", []))
    cells = row["case"], row["peer"], rounded(theirs), rounded(ours), rounded(theirs / ours), calls
    return "| " + " | ".join(cells) + " |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(BENCHMARKS), help=", ".join(BENCHMARKS))
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        measured = {name: measure(name, folder) for name in arguments.names}

    print("| Case | Peer | Its seconds | ptnest's | Ratio | Its calls, against ptnest's |")
    print("|---" * 6 + "|")
    print(*(table_line(row) for rows in measured.values() for row in rows), sep="\n")
    failed = [name for name, rows in measured.items() if not rows]
    if failed:
        print(f"No row came from {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
