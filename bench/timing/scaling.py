"""Times a likelihood with all noise varying at 4,000 and at 40,000 simulated TOAs.

Usage: bench/run bench/timing/scaling.py

It imports no peer, because a child's peak memory starts from that of its parent.
"""

import csv
import random
import tempfile
from collections.abc import Sequence
from pathlib import Path

from common import ROOT, Usage, ptnest

Points = Sequence[dict[str, float]]
ALL_NOISE = "--white efac,equad,ecorr --red power-law --red-modes 30".split()


def noise_points(count: int, suffixes: Sequence[str]) -> Points:
    """Random points over the ranges that NANOGrav searches, with a suffix for each backend."""
    ranges = {"red_log10_A": (-16.0, -12.0), "red_gamma": (0.0, 7.0)}
    for suffix in suffixes:
        ranges[f"EFAC{suffix}"] = (0.5, 3.0)
        ranges[f"log10_EQUAD{suffix}"] = (-8.5, -5.0)
        ranges[f"log10_ECORR{suffix}"] = (-8.5, -5.0)
    stream = random.Random(1)
    return [{name: stream.uniform(*ends) for name, ends in ranges.items()} for _ in range(count)]


def write_points(path: Path, points: Points) -> None:
    with path.open("w") as file:
        writer = csv.DictWriter(file, list(points[0]))
        writer.writeheader()
        writer.writerows(points)


def ptnest_call(words: list[object], points: Points, folder: Path) -> tuple[float, Usage]:
    """Seconds a call, which include the reading of its point and the filling of tables."""
    usages = []
    for some in (points[:1], points):
        write_points(folder / "points.csv", some)
        usages.append(ptnest(["timing", *words, "--evaluate", folder / "points.csv"]))
    return (usages[1].seconds - usages[0].seconds) / (len(points) - 1), usages[1]


def measure(epochs: int, folder: Path) -> list[float]:
    """Each epoch has 20 channels, whose errors differ as scintillation makes them."""
    par, schedule, tim = ROOT / "configs/timing/j1713-red.par", folder / "a.tim", folder / "b.tim"
    stream = random.Random(1)
    lines = [
        f"toa {1200 + 20 * channel} {53000 + 4000 * epoch / epochs} {2 ** stream.gauss(0, 1)} coe\n"
        for epoch in range(epochs)
        for channel in range(20)
    ]
    schedule.write_text("FORMAT 1\n" + "".join(lines))
    files = ["--par-file", par, "--tim-file"]
    ptnest(["simulate", "toas", *files, schedule, "--outfile", tim, "--overwrite"])

    call, usage = ptnest_call([*files, tim, *ALL_NOISE], noise_points(2000, [""]), folder)
    whole = f"{usage.seconds:.2f} s and {usage.peak_megabytes:.0f} MB for 2,000"
    print(f"{len(lines)} TOAs: {1e3 * call:.2f} ms a call; {whole}")
    return [call, usage.seconds, usage.peak_megabytes]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        few, many = measure(200, Path(folder)), measure(2000, Path(folder))
    ratios = [round(large / small, 1) for small, large in zip(few, many, strict=True)]
    print(f"Ratios of a call, of the whole process and of memory: {ratios} (at most 15)")


if __name__ == "__main__":
    main()
