"""ptnest's ln L of a known pulsar at given points."""

import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from common import ptnest_command
from numpy.typing import ArrayLike


def evaluate(
    options: Sequence[object], points: Mapping[str, ArrayLike], folder: Path
) -> np.ndarray:
    """`points` has a column for each parameter. They go through a file in the folder."""
    path = folder / "points.csv"
    table = np.column_stack(list(points.values()))
    np.savetxt(path, table, fmt="%.17g", delimiter=",", header=",".join(points), comments="")
    command = ptnest_command(["known-pulsar", *options, "--quiet", "--evaluate", path])
    return np.array(subprocess.check_output(command, stderr=subprocess.DEVNULL).split(), float)
