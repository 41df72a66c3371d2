"""A Bayes factor by importance sampling in the paper's own parameters, to check the samplers.

It shares the likelihood with them and nothing else: the default prior is written out again here.
"""

import argparse
import math
import tempfile
from pathlib import Path

import numpy as np
from arrays import inputs, log_ratios, read_rows
from common import export_rows
from scipy import special, stats
from sklearn.mixture import GaussianMixture

BOX = {
    "log10_fgw": (-9.0, -7.0),
    "cos_gwtheta": (-1.0, 1.0),
    "gwphi": (0.0, math.tau),
    "log10_mc": (7.0, 10.0),
    "log10_h": (-18.0, -11.0),
    "cos_inc": (-1.0, 1.0),
}
ANGLES = slice(len(BOX), len(BOX) + 2)


class Space:
    """The parameters, with the two angles as turns of Φ₀ ± ψ about their means."""

    def __init__(self, folder: Path, samples: list[dict[str, str]], span_seconds: float) -> None:
        rows = read_rows(folder / "distances.csv")
        self.names = [*BOX, "psi", "orbital_phase", *(f"{r['pulsar']}_distance" for r in rows)]
        self.means = np.array([float(row["distance_kpc"]) for row in rows])
        self.errors = np.array([float(row["error_kpc"]) for row in rows])
        self.span_seconds = span_seconds

        self.samples = np.array([[float(row[name]) for name in self.names] for row in samples])
        psi, phase = self.samples[:, ANGLES].T
        turns = np.column_stack([phase + psi, phase - psi]) / math.pi
        self.centre = stats.circmean(turns, 1, 0, axis=0)
        self.samples[:, ANGLES] = (turns - self.centre + 0.5) % 1 - 0.5

    def parameters(self, points: np.ndarray) -> np.ndarray:
        values = points.copy()
        first, second = (points[:, ANGLES] + self.centre).T
        values[:, ANGLES] = np.column_stack([first - second, first + second]) * math.pi / 2
        return values

    def log_prior(self, points: np.ndarray) -> np.ndarray:
        lower, upper = np.array([*BOX.values(), (-0.5, 0.5), (-0.5, 0.5)]).T
        binary, distances = points[:, : ANGLES.stop], points[:, ANGLES.stop :]
        inside = ((binary > lower) & (binary < upper)).all(axis=1) & (distances > 0).all(axis=1)
        gaussians = stats.norm.logpdf(distances, self.means, self.errors)
        density = (gaussians - special.log_ndtr(self.means / self.errors)).sum(axis=1)
        volume = np.prod(upper - lower) * self.surviving_share()
        return np.where(inside, density - math.log(volume), -np.inf)

    def surviving_share(self) -> float:
        mass = 10 ** np.linspace(*BOX["log10_mc"], 1000)[:, None] * 4.92549e-6
        orbit = mass * math.pi * 10 ** np.linspace(*BOX["log10_fgw"], 1000)
        return float((mass * (5 / 256 * orbit ** (-8 / 3) - 233) > self.span_seconds).mean())


def draw(guide: np.ndarray, count: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """From a mixture that is fitted to `guide` and given wide tails, with ln of its density."""
    scale = guide.std(axis=0)
    fit = GaussianMixture(10, reg_covar=1e-3, max_iter=40, random_state=seed).fit(guide / scale)
    parts = [
        (round(weight * count), stats.multivariate_t(mean, shape, df=8, seed=100 * seed + k))
        for k, (weight, mean, shape) in enumerate(
            zip(fit.weights_, fit.means_, fit.covariances_, strict=True)
        )
    ]
    points = np.vstack([law.rvs(size) for size, law in parts if size])
    terms = [law.logpdf(points) + math.log(size / len(points)) for size, law in parts if size]
    return points * scale, special.logsumexp(terms, axis=0) - np.log(scale).sum()


def log_weights(folder: Path, space: Space, points: np.ndarray, density: np.ndarray) -> np.ndarray:
    weights = space.log_prior(points) - density
    allowed = np.isfinite(weights)
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        values = space.parameters(points[allowed])
        np.savetxt(file.name, values, "%.9g", ",", header=",".join(space.names), comments="")
        weights[allowed] += log_ratios(inputs(folder), Path(file.name))
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="as simulate pta wrote it")
    parser.add_argument("result", type=Path, help="of a search, to start from")
    parser.add_argument("--span-years", type=float, default=18.3)
    parser.add_argument("--draws", type=int, default=100_000)
    arguments = parser.parse_args()

    space = Space(arguments.folder, export_rows(arguments.result), arguments.span_years * 3.15576e7)
    guide = space.samples
    for attempt in range(3):
        points, density = draw(guide, arguments.draws, attempt)
        weights = log_weights(arguments.folder, space, points, density)
        shares = special.softmax(weights)
        effective = 1 / (shares**2).sum()
        value = special.logsumexp(weights) - math.log(len(weights))
        print(f"ln B = {value:.3f} ± {effective**-0.5:.3f}, from {effective:.0f} effective samples")
        chosen = np.unique(np.random.default_rng(attempt).choice(len(points), 4000, p=shares))
        guide = np.vstack([guide, points[chosen]])


if __name__ == "__main__":
    main()
