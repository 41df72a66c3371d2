"""How busy 32 real ranks are with a likelihood that sleeps, and how costs grow with live points.

Sleeping ranks need no core, but each repeats the sampler's own work. With fewer cores than ranks
they queue for that, which bench/cluster/simulated_ranks.py does not have.
"""

import argparse
import math
import tempfile
from pathlib import Path
from typing import Any

from common import Usage, ptnest, summary
from samplers.problems import Problem

METHODS = ["learned", "ellipsoids", "slice", "walk", "ensemble", "tempering"]
RANKS = 32


def run(size: int, options: list[object], cost: str, ranks: int) -> tuple[dict[str, Any], Usage]:
    problem = Problem("gaussian", size, -10.0, 10.0, -size * math.log(20), 2.2 * size)
    with tempfile.TemporaryDirectory() as folder:
        usage = ptnest([*problem.ptnest_words(Path(folder), cost), *options], ranks)
        return summary(Path(folder, "out.h5")), usage


def busy_share(size: int, method: str, cost: str, seconds: float) -> float:
    """The share of the ranks' sampling time that they spent in calls."""
    choice = "--sampler" if method == "tempering" else "--method"
    with tempfile.NamedTemporaryFile("r") as tally:
        result, _ = run(size, [choice, method], f"{cost} {seconds} {tally.name}", RANKS)
        return sum(map(float, tally)) / (RANKS * result["sampling_seconds"])


def show_live_points() -> None:
    for method in ("automatic", "slice"):
        (few, few_usage), (many, many_usage) = (
            run(4, ["--live-points", count, "--method", method, "--call-cost", 0], "", 0)
            for count in (4000, 40000)
        )
        time = many["sampling_seconds"] / few["sampling_seconds"]
        memory = many_usage.peak_megabytes / few_usage.peak_megabytes
        print(f"Ten times the live points, {method}: {time:.1f} times the time,", end=" ")
        print(f"{memory:.1f} times the memory ({many_usage.peak_megabytes:.0f} MB)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", help=", ".join(METHODS))
    parser.add_argument("--seconds", type=float, default=5e-3, help="of a call")
    parser.add_argument("--dimension", type=int, default=4, help="of the Gaussian")
    arguments = parser.parse_args()

    print("| Method | Constant | Varying tenfold |\n|---|---|---|")
    for method in arguments.methods or METHODS:
        constant, varying = (
            busy_share(arguments.dimension, method, cost, arguments.seconds)
            for cost in ("sleep", "vary")
        )
        print(f"| {method} | {constant:.1%} | {varying:.1%} |", flush=True)
    if not arguments.methods:
        show_live_points()


if __name__ == "__main__":
    main()
