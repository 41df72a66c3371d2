"""What the benchmarks share: running ptnest, and reading what it wrote."""

import csv
import io
import json
import os
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PTNEST = Path(os.environ.get("PTNEST_PROGRAM", ROOT / "build" / "ptnest"))


@dataclass
class Usage:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float  # Of the largest process.


def ptnest_command(words: Sequence[object], ranks: int = 0) -> list[str]:
    """With no launcher if `ranks` is 0."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    return [*launcher, str(PTNEST), *map(str, words)]


def ptnest(words: Sequence[object], ranks: int = 0) -> Usage:
    """Runs ptnest to a successful end, and measures the whole process."""
    command = ptnest_command(words, ranks)
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert process.stderr is not None
    errors = process.stderr.read().decode()
    _, status, resources = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start

    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise RuntimeError(f"{' '.join(command)} failed:\n{errors}")
    return Usage(seconds, resources.ru_utime + resources.ru_stime, resources.ru_maxrss / 1024)


def summary(path: Path) -> dict[str, Any]:
    return json.loads(subprocess.check_output(ptnest_command(["summary", "--json", path])))


def export_rows(path: Path, *options: str) -> list[dict[str, str]]:
    text = subprocess.check_output(ptnest_command(["export", path, *options]), text=True)
    return list(csv.DictReader(io.StringIO(text)))


def passes_pp_test(rows: list[dict[str, str]], parameters: Iterable[str], usage: Usage) -> bool:
    """Whether a campaign's posterior masses below the injected values are uniform. Prints why."""
    from scipy.stats import kstest  # Slow to load, and most scripts do without it.

    warned = sum(row["message"] != "" for row in rows)
    print(f"{len(rows)} tasks in {usage.cpu_seconds:.0f} core-seconds, {warned} with warnings")
    probabilities = []
    for parameter in parameters:
        test = kstest([float(row[f"quantile_{parameter}"]) for row in rows], "uniform")
        print(f"{parameter}: Kolmogorov-Smirnov D = {test.statistic:.3f}, p = {test.pvalue:.3f}")
        probabilities.append(test.pvalue)
    return bool(min(probabilities) > 0.01)
