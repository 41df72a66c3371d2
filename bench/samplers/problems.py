"""The three problems on which ptnest meets its peers, all calling one compiled library."""

import ctypes
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import ROOT

LIBRARY = ROOT / "build" / "bench" / "samplers" / "libbench_likelihood.so"


@dataclass(frozen=True)
class Problem:
    name: str
    dimension: int
    lower: float
    upper: float
    log_evidence: float
    information: float  # In nats. With N live points, plain nested sampling errs by sqrt(H / N).

    def __str__(self) -> str:
        return f"{self.name}, D = {self.dimension}"

    def transform(self, unit: np.ndarray) -> np.ndarray:
        return self.lower + (self.upper - self.lower) * unit

    def ptnest_words(self, folder: Path, cost: str = "") -> list[object]:
        """Runs it as a plugin, with the result in folder/out.h5."""
        prior = folder / "prior.txt"
        lines = (f"x{i} uniform {self.lower} {self.upper}\n" for i in range(self.dimension))
        prior.write_text("".join(lines))
        argument = f"{self.name} {self.dimension} {cost}"
        return [
            *("plugin", "--library", LIBRARY, "--plugin-argument", argument),
            *("--prior-file", prior, "--outfile", folder / "out.h5", "--overwrite", "--quiet"),
        ]


PROBLEMS = [
    Problem("eggbox", 2, 0.0, 10 * math.pi, 235.856, 6.2),
    Problem("shells", 10, -6.0, 6.0, -14.590, 15.4),
    Problem("gaussian", 32, -10.0, 10.0, -32 * math.log(20), 76.2),
]


class Likelihood:
    """The library's likelihood for a peer, with as little Python in the way as can be."""

    def __init__(self, problem: Problem) -> None:
        pointer, size = ctypes.c_void_p, ctypes.c_size_t
        library = ctypes.CDLL(str(LIBRARY))
        library.ptnest_open.restype = pointer
        self.single = library.ptnest_log_likelihood
        self.single.restype = ctypes.c_double
        self.single.argtypes = [ctypes.c_char_p, size, pointer]
        self.batch = library.ptnest_log_likelihood_batch
        self.batch.argtypes = [ctypes.c_char_p, size, size, pointer, pointer]

        self.state = library.ptnest_open(f"{problem.name} {problem.dimension}".encode())
        self.dimension = problem.dimension
        self.calls = 0

    def one(self, point: np.ndarray) -> float:
        self.calls += 1
        return self.single(point.tobytes(), self.dimension, self.state)

    def many(self, points: np.ndarray) -> np.ndarray:
        values = np.empty(len(points))
        self.calls += len(points)
        self.batch(points.tobytes(), self.dimension, len(points), values.ctypes.data, self.state)
        return values
