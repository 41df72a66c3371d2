"""Times a search over F0 and F1 on O1's PULSAR08 by ptnest, lppen and cwinpy, on one core each.

Each peer runs with and without its reduced-order quadrature.

Usage: bench/run bench/known_pulsar/phase_beside_peers.py [--stop-at RATIO]
"""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from known_pulsar.beside_peers import (
    DATA,
    TARGET_RATIO,
    keep_to_one_core,
    measure,
    run_cwinpy,
    run_lppen,
    run_ptnest,
)

PEERS = {
    "lppen": run_lppen,
    "lppen, ROQ": partial(run_lppen, more=["--roq", "--ntraining", "500"]),
    "cwinpy": run_cwinpy,
    "cwinpy, ROQ": partial(run_cwinpy, more=["--roq", "--roq-kwargs", "{'ntraining': 500}"]),
}


def write_inputs(folder: Path, f0_sigma: float, f1_sigma: float) -> None:
    source = DATA.resolve() / "o1-pulsar08"
    for name in ("H1.txt.gz", "L1.txt.gz", "pulsar.par"):
        (folder / name).symlink_to(source / name)
    par = dict(line.split()[:2] for line in (source / "pulsar.par").read_text().splitlines())
    spin = f"F0 gaussian {par['F0']} {f0_sigma}\nF1 gaussian {par['F1']} {f1_sigma}\n"
    (folder / "prior.txt").write_text((source / "prior.txt").read_text() + spin)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--f0-sigma", type=float, default=1e-7)
    parser.add_argument("--f1-sigma", type=float, default=1e-16)
    parser.add_argument("--stop-at", type=float, default=1e4, help="times ptnest's time")
    arguments = parser.parse_args()

    keep_to_one_core()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder, arguments.f0_sigma, arguments.f1_sigma)
        ours = measure("ptnest", run_ptnest, folder, 3600.0)
        limit = arguments.stop_at * ours.seconds
        runs = [measure(peer, runner, folder, limit) for peer, runner in PEERS.items()]

    ratio = min(run.seconds for run in runs) / ours.seconds
    bound = "" if any(run.finished for run in runs) else "at least "
    print(f"  ptnest is {bound}{ratio:.0f} times faster than the fastest peer")
    return 0 if ratio >= TARGET_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
