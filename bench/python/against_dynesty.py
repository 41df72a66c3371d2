"""Time to the same error with the same Python likelihood: ptnest beside dynesty, on one core.

dynesty runs with its defaults and with uniform draws from its ellipsoids, and the faster counts. It
takes one point a call. ptnest gets the same live points, and must quote no larger an error.
"""

import math
import subprocess
import sys
import time
from collections.abc import Callable

import dynesty
import numpy as np
from common import ROOT
from samplers.problems import PROBLEMS, Problem

subprocess.run([ROOT / "scripts" / "build", "_core"], check=True, stdout=subprocess.DEVNULL)
sys.path.insert(0, str(ROOT / "build" / "python"))
import ptnest  # noqa: E402

LIVE_POINTS = 500
SHELL_NORM = -0.5 * math.log(2 * math.pi * 0.1**2)

Function = Callable[[np.ndarray], np.ndarray]


def eggbox(points: np.ndarray) -> np.ndarray:
    """Like shells(), it takes one point or many."""
    return (2 + np.cos(points[..., 0] / 2) * np.cos(points[..., 1] / 2)) ** 5


def shells(points: np.ndarray) -> np.ndarray:
    squared, along = (points * points).sum(axis=-1) + 3.5**2, 7 * points[..., 0]
    left, right = np.sqrt(squared + along) - 2, np.sqrt(squared - along) - 2
    return np.logaddexp(-50 * left * left, -50 * right * right) + SHELL_NORM


def time_dynesty(problem: Problem, function: Function, method: str) -> tuple[float, float, float]:
    start = time.perf_counter()
    sampler = dynesty.NestedSampler(
        function,
        problem.transform,
        problem.dimension,
        nlive=LIVE_POINTS,
        sample=method,
        rstate=np.random.default_rng(1),
    )
    sampler.run_nested(print_progress=False)
    return time.perf_counter() - start, sampler.results.logz[-1], sampler.results.logzerr[-1]


def time_ptnest(
    problem: Problem, function: Function, vectorised: bool
) -> tuple[float, float, float]:
    """The run of five that took the median time."""
    prior = {f"x{axis}": (problem.lower, problem.upper) for axis in range(problem.dimension)}
    runs = []
    for seed in range(1, 6):
        start = time.perf_counter()
        result = ptnest.sample(
            function, prior, vectorised=vectorised, live_points=LIVE_POINTS, seed=seed
        )
        runs.append((time.perf_counter() - start, result.log_evidence, result.log_evidence_error))
    return sorted(runs)[2]


def main() -> None:
    print("| Problem | Sampler | Seconds | ln Z - exact | Speed-up |")
    print("|---" * 5 + "|")
    for problem, function in zip(PROBLEMS, (eggbox, shells), strict=False):
        methods = ["auto"] if problem.dimension < 10 else ["auto", "unif"]
        theirs = {f"dynesty, {m}": time_dynesty(problem, function, m) for m in methods}
        ours = {
            "ptnest, scalar": time_ptnest(problem, function, False),
            "ptnest, vectorised": time_ptnest(problem, function, True),
        }
        fastest, _, its_error = min(theirs.values())
        assert all(error <= its_error for *_, error in ours.values())
        for name, (seconds, log_evidence, error) in (theirs | ours).items():
            estimate = f"{log_evidence - problem.log_evidence:+.3f} ± {error:.3f}"
            print(f"| {problem} | {name} | {seconds:.3g} | {estimate} | {fastest / seconds:.3g} |")


if __name__ == "__main__":
    main()
