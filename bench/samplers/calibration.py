"""Is the quoted error right? Runs each analytic problem over many seeds, with each sampler.

The pull is (ln Z - exact) / quoted error. It should have a mean of 0 and a deviation of 1.
Usage: bench/run bench/samplers/calibration.py [--seeds N] [--first-seed N] [--only TEXT...]
"""

import argparse
import math
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from common import export_rows, ptnest

PROBLEMS = [
    "half-gaussian --upper-bound 1e-23",
    "half-gaussian --upper-bound 1e-13",
    "eggbox",
    "shells --dimension 2",
    "shells --dimension 10",
    "shells --dimension 30",
    "gaussian --dimension 8",
    "gaussian --dimension 32",
    "log-gamma",
    "funnel",
    "rosenbrock",
    "spike",
    "plateau",
    "excluded",
    "seam",
]
HARD_PROBLEMS = ["turned-gaussian", "bananas", "unequal-modes", "cauchy", "labels"]
WALK_ALONE = "half-gaussian --upper-bound 1e-13 --method ensemble --uniform-proposal 0"
OTHER_METHODS = [
    WALK_ALONE,
    "shells --dimension 2 --method slice",
    "shells --dimension 2 --method walk",
    "shells --dimension 2 --method slice --call-cost 0.01",
    "gaussian --dimension 8 --method ellipsoids --call-cost 0.01",
    "eggbox --method ellipsoids --call-cost 0.01",
    "seam --method ensemble --ensemble-stretch 1 --differential-evolution 1",
    "gaussian --dimension 8 --no-importance",
    "gaussian --dimension 8 --constant-efficiency 0.5",
    "eggbox --effective-samples 20000",
    "gaussian --dimension 8 --sampler tempering --reference prior",
    "spike --sampler tempering --reference prior",
]
LEARNED = [f"{problem} --method learned" for problem in [*PROBLEMS, *HARD_PROBLEMS]]

# However few the seeds, errors that are twice too large must fail.
LEAST_DEVIATION = 0.62
MOST_WARNED_SHARE = 0.05
HALF_GAUSSIAN_LIMIT = statistics.NormalDist(0, 1e-24).inv_cdf(0.975)


@dataclass
class Case:
    options: str
    seeds: int

    @property
    def must_warn(self) -> bool:
        return self.options.startswith("spike") and "--reference prior" in self.options


def cases(seeds: int) -> list[Case]:
    options = [f"{problem} --sampler {s}" for s in ("nested", "tempering") for problem in PROBLEMS]
    is_large = ("--dimension 30", "--dimension 32")
    return [
        Case(text, seeds // 5 if any(mark in text for mark in is_large) else seeds)
        for text in options + OTHER_METHODS + LEARNED
    ]


def run_seeds(case: Case, first_seed: int, ranks: int) -> tuple[list[dict[str, str]], float]:
    with tempfile.TemporaryDirectory() as name:
        tasks, outfile = Path(name, "tasks.csv"), Path(name, "out.h5")
        seeds = range(first_seed, first_seed + case.seeds)
        tasks.write_text("id,seed\n" + "".join(f"{seed},{seed}\n" for seed in seeds))
        command = f"campaign --analysis analytic --quiet --problem {case.options}".split()
        usage = ptnest([*command, "--tasks", tasks, "--outfile", outfile], ranks)
        return export_rows(outfile), usage.cpu_seconds / case.seeds


def report(case: Case, rows: list[dict[str, str]], seconds: float) -> bool:
    def column(name: str) -> list[float]:
        return [float(row[name]) for row in rows]

    errors = column("log_evidence_error")
    exact = column("exact_log_evidence")[0]
    pulls = [(z - exact) / error for z, error in zip(column("log_evidence"), errors, strict=True)]
    mean, deviation = statistics.mean(pulls), statistics.stdev(pulls)
    warned = sum(row["message"] != "" for row in rows)

    # The bounds are for 100 seeds, and widen as the square root for fewer.
    widening = math.sqrt(max(100 / case.seeds, 1))
    least_deviation = max(1 - 0.3 * widening, LEAST_DEVIATION)
    passes = abs(mean) <= 0.4 * widening and least_deviation <= deviation <= 1 + 0.3 * widening
    if "--constant-efficiency" not in case.options:
        passes = passes and warned <= math.ceil(MOST_WARNED_SHARE * case.seeds)
    note = ""
    if case.must_warn:
        passes, note = warned == len(rows), " (must warn)"
    if case.options == WALK_ALONE:
        offset = statistics.mean(column("x0_q95")) / HALF_GAUSSIAN_LIMIT - 1
        passes, note = passes and abs(offset) <= 0.01, f" (95% limit {offset:+.2%})"

    print(
        f"| {case.options} | {case.seeds} | {mean:+.2f} | {deviation:.2f} "
        f"| {statistics.mean(errors):.3f} | {statistics.mean(column('likelihood_calls')):.3g} "
        f"| {seconds:.3f} | {warned} | {'yes' if passes else 'NO'}{note} |",
        flush=True,
    )
    return passes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--ranks", type=int, default=0, help="0 for no launcher")
    parser.add_argument("--only", nargs="+", default=[], help="cases that contain all of these")
    arguments = parser.parse_args()

    print("| Case | Seeds | Mean pull | Deviation | Error | Calls | Seconds | Warned | Passes |")
    print("|---" * 9 + "|", flush=True)
    verdicts = [
        report(case, *run_seeds(case, arguments.first_seed, arguments.ranks))
        for case in cases(arguments.seeds)
        if all(text in case.options for text in arguments.only)
    ]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
