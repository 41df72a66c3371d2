"""Times whole known-pulsar analyses by ptnest, lppen and cwinpy, on one core each.

Usage: bench/run bench/known_pulsar/beside_peers.py [--stop-at RATIO] [FOLDER...]
A folder holds H1.txt.gz, L1.txt.gz, pulsar.par and a prior.txt of uniform and Gaussian priors.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue

import h5py
from common import ROOT, ptnest_command, summary
from known_pulsar.lppen import GROUP, lppen_command

DATA = Path(os.environ.get("PTNEST_REFERENCE_DATA", ROOT.parent / "shared" / "data")) / "ligo"
DETECTORS = ("H1", "L1")
LIVE_POINTS = 1024
PTNEST_REPEATS = 11
TARGET_RATIO = 100
TARGET_MEGABYTES = 200


@dataclass
class Run:
    seconds: float
    megabytes: float
    finished: bool
    log_bayes_factor: float = float("nan")


# Takes the folder of the data, a scratch folder and the limit in seconds.
Runner = Callable[[Path, Path, float], Run]


def timed(command: list[str], scratch: Path, limit_seconds: float) -> Run:
    """Runs a command to its end, or stops it at the limit."""
    log = scratch / "log.txt"
    with log.open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=scratch, stdout=output, stderr=output)
        timer = threading.Timer(limit_seconds, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()

    if status != 0 and seconds < limit_seconds:
        raise SystemExit(f"{command[0]} failed:\n{log.read_text()[-3000:]}")
    return Run(seconds, usage.ru_maxrss / 1024, finished=status == 0)


def shared_options(folder: Path) -> list[str]:
    """The options that ptnest and lppen spell alike."""
    files = ",".join(str(folder / f"{name}.txt.gz") for name in DETECTORS)
    return [
        *("--detectors", ",".join(DETECTORS), "--input-files", files),
        *("--par-file", str(folder / "pulsar.par"), "--prior-file", str(folder / "prior.txt")),
    ]


def run_ptnest(folder: Path, scratch: Path, limit_seconds: float) -> Run:
    """The median of several seeds, since one run is short enough to be disturbed."""
    runs = []
    for seed in range(1, PTNEST_REPEATS + 1):
        result = scratch / f"{seed}.h5"
        options = ["--live-points", LIVE_POINTS, "--seed", seed, "--outfile", result]
        command = ptnest_command(["known-pulsar", *shared_options(folder), *options])
        run = timed(command, scratch, limit_seconds)
        run.log_bayes_factor = summary(result)["log_bayes_factor"]
        runs.append(run)

    return Run(
        statistics.median(run.seconds for run in runs),
        max(run.megabytes for run in runs),
        finished=True,
        log_bayes_factor=statistics.mean(run.log_bayes_factor for run in runs),
    )


def run_lppen(folder: Path, scratch: Path, limit_seconds: float, more: Sequence[str] = ()) -> Run:
    command = lppen_command(folder / "pulsar.par", LIVE_POINTS, scratch / "nested.hdf")
    command += [*shared_options(folder), *more]
    run = timed(command, scratch, limit_seconds)
    if run.finished:
        with h5py.File(scratch / "nested.hdf") as file:
            run.log_bayes_factor = float(file[GROUP].attrs["log_bayes_factor"])
    return run


def bilby_prior(folder: Path) -> str:
    rows = (line.lower().split() for line in (folder / "prior.txt").read_text().splitlines())
    return "".join(
        f"{name} = {kind.title()}({first}, {second}, name='{name}')\n"
        for name, kind, first, second in rows
    )


def run_cwinpy(folder: Path, scratch: Path, limit_seconds: float, more: Sequence[str] = ()) -> Run:
    """With uniform draws from ellipsoids, which need fewer calls than its default walk."""
    (scratch / "bilby.prior").write_text(bilby_prior(folder))
    settings = {
        "nlive": LIVE_POINTS,
        "sample": "unif",
        "bound": "multi",
        "bootstrap": 0,
        "check_point": False,
    }
    command = [
        "cwinpy_pe",
        *(f"--data-file={name}:{folder / name}.txt.gz" for name in DETECTORS),
        *("--par-file", str(folder / "pulsar.par"), "--prior", "bilby.prior"),
        *("--sampler-kwargs", repr(settings), "--outdir", ".", "--label", "cwinpy"),
        *more,
    ]
    run = timed(command, scratch, limit_seconds)
    if run.finished:
        with h5py.File(scratch / "cwinpy_result.hdf5") as file:
            run.log_bayes_factor = float(file["log_bayes_factor"][()])
    return run


def measure(name: str, runner: Runner, folder: Path, limit_seconds: float) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        run = runner(folder, Path(scratch), limit_seconds)
    outcome = f"ln B {run.log_bayes_factor:.2f}" if run.finished else "stopped unfinished"
    print(f"  {name:13}{run.seconds:9.3f} s {run.megabytes:6.0f} MB  {outcome}", flush=True)
    return run


def measure_peers(peers: Mapping[str, Runner], folder: Path, limit_seconds: float) -> list[Run]:
    """As many at a time as this process may use cores, each on one of its own."""
    cores: SimpleQueue[int] = SimpleQueue()
    for core in os.sched_getaffinity(0):
        cores.put(core)
    with ThreadPoolExecutor(cores.qsize(), initializer=lambda: keep_to(cores.get())) as pool:
        return list(pool.map(lambda name: measure(name, peers[name], folder, limit_seconds), peers))


def keep_to(core: int) -> None:
    """For the calling thread, and the processes that it starts."""
    os.sched_setaffinity(0, {core})


def compare(peers: Mapping[str, Runner], folder: Path, stop_at: float) -> bool:
    """A peer is stopped once it has taken `stop_at` times as long as ptnest."""
    os.environ["OMP_NUM_THREADS"] = "1"
    (ours,) = measure_peers({"ptnest": run_ptnest}, folder, 3600.0)
    runs = measure_peers(peers, folder, stop_at * ours.seconds)

    ratio = min(run.seconds for run in runs) / ours.seconds
    bound = "" if any(run.finished for run in runs) else "at least "
    print(f"  ptnest is {bound}{ratio:.0f} times faster than the fastest peer")
    return ratio >= TARGET_RATIO and ours.megabytes < TARGET_MEGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folders", nargs="*", type=Path, default=[DATA / "o1-pulsar08", DATA / "o1-crab"]
    )
    parser.add_argument("--stop-at", type=float, default=1000.0, help="times ptnest's time")
    arguments = parser.parse_args()

    met = []
    for folder in arguments.folders:
        print(folder.name, flush=True)
        peers: dict[str, Runner] = {"cwinpy": run_cwinpy, "lppen": run_lppen}
        met.append(compare(peers, folder.resolve(), arguments.stop_at))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
