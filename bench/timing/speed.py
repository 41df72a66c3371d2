"""Times ptnest beside enterprise, PINT and dynesty, on one core.

Usage: bench/run bench/timing/speed.py [noise | nonlinear | loading | scaling | utmost]...
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import dynesty
import numpy as np
from against_temponest import utmost_analysis, utmost_inputs
from common import ptnest, summary
from enterprise_models import (
    b1855_points,
    enterprise_pulsar,
    in_enterprise_names,
    noise_model,
    ptnest_arrays,
)
from pint.residuals import Residuals
from scaling import ALL_NOISE, Points, ptnest_call
from timing_peers import DATA, inputs, load_with_pint, use_local_data

B1855 = (DATA / "nanograv9" / "B1855+09.par", DATA / "nanograv9" / "B1855+09.tim")


def seconds_of(action: Callable[[], object], repeats: int = 1) -> float:
    """The quickest of the repeats."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def quickest_enterprise(
    pulsar: Any, modes: int, by_backend: bool, points: Points
) -> tuple[float, Any]:
    """Seconds a call, and the model, of the quicker of its two forms."""
    named = [in_enterprise_names(pulsar, point) for point in points]

    def call_each(model: Any) -> None:
        for point in named:
            model.get_lnlikelihood(point)

    models = [noise_model(pulsar, modes, by_backend, form) for form in ("basis", "marginalising")]
    times = [seconds_of(partial(call_each, model), 2) / len(named) for model in models]
    return min(times), models[int(np.argmin(times))]


def report(what: str, ours: float, theirs: float, target: int) -> None:
    figures = f"ptnest {ours:.3g} s, peer {theirs:.3g} s"
    print(f"{what}: {figures}, ratio {theirs / ours:.1f} (target {target})", flush=True)


def noise(folder: Path) -> None:
    ours, _ = ptnest_call([*inputs(*B1855), *ALL_NOISE], b1855_points(5000), folder)
    theirs, _ = quickest_enterprise(enterprise_pulsar(*B1855), 30, True, b1855_points(50))
    report("B1855+09 call, all noise varying", ours, theirs, 5)


def nonlinear(folder: Path) -> None:
    """PINT gives the residuals alone. ptnest gives the likelihood too, with DMX marginalised."""
    model, toas = load_with_pint(*B1855)
    names = "ELONG ELAT PMELONG PMELAT PX F0 F1 PB T0 A1 OM ECC SINI M2".split()
    centres = {name: model[name].value for name in names}
    errors = {name: float(model[name].uncertainty_value) for name in names}
    random = np.random.default_rng(1)
    steps = [{name: errors[name] * random.uniform(-1, 1) for name in names} for _ in range(3000)]

    def pint_call() -> None:
        for name, step in steps[random.integers(len(steps))].items():
            model[name].value = centres[name] + step
        Residuals(toas, model)

    priors = folder / "prior.txt"
    priors.write_text("".join(f"delta_{n} uniform {-errors[n]} {errors[n]}\n" for n in names))
    points = [{f"delta_{name}": step for name, step in point.items()} for point in steps]
    words = [*inputs(*B1855), "--timing-model", "nonlinear", "--prior-file", priors]
    ours, _ = ptnest_call(words, points, folder)
    report("B1855+09 non-linear call", ours, seconds_of(pint_call, 8), 100)


def loading(_: Path) -> None:
    """ptnest's time is a whole process. PINT's leaves out Python's start and the clock files."""

    def pint_residuals() -> None:
        model, toas = load_with_pint(*B1855)
        Residuals(toas, model)

    ours = min(ptnest(["residuals", *inputs(*B1855)]).seconds for _ in range(3))
    report("B1855+09 from files to residuals", ours, seconds_of(pint_residuals, 2), 20)


def scaling(_: Path) -> None:
    subprocess.run([sys.executable, Path(__file__).with_name("scaling.py")], check=True)


def utmost(folder: Path) -> None:
    """Both have 1,000 live points. The peer starts from ptnest's residuals and design matrix, and
    is stopped at 40 times ptnest's processor time."""
    name = "J1359-6038"
    ours = ptnest([*utmost_analysis(name), "--seed", 1, "--outfile", folder / "utmost.h5"])

    arrays = ptnest_arrays(utmost_inputs(name))
    pulsar = SimpleNamespace(name=name, **arrays)
    names = ["EFAC", "log10_EQUAD", "red_log10_A", "red_gamma"]
    lows, widths = np.array([-1.0, -10.0, -20.0, 0.0]), np.array([3.0, 11.0, 17.0, 20.0])
    trials = [dict(zip(names, [1 + k / 50, -5, -10 - k / 50, 5], strict=True)) for k in range(50)]
    _, model = quickest_enterprise(pulsar, 10, False, trials)
    their_names = list(in_enterprise_names(pulsar, trials[0]))

    def log_likelihood(point: np.ndarray) -> float:
        values = [10 ** point[0], *point[1:]]
        value = model.get_lnlikelihood(dict(zip(their_names, values, strict=True)))
        return float(value) if np.isfinite(value) else -np.inf

    sampler = dynesty.NestedSampler(
        log_likelihood, lambda u: lows + widths * u, 4, nlive=1000, rstate=np.random.default_rng(1)
    )
    start = time.process_time()
    for _ in sampler.sample(dlogz=1.0):  # The default of its run_nested.
        if time.process_time() - start > 40 * ours.cpu_seconds:
            print(f"dynesty was stopped at iteration {sampler.it}, so the ratio is a lower bound")
            break
    theirs = time.process_time() - start
    calls = summary(folder / "utmost.h5")["likelihood_calls"]
    print(f"{name}: ptnest made {calls} calls, and dynesty {sampler.ncall}")
    report(f"{name}, whole analysis", ours.cpu_seconds, theirs, 30)


def main() -> None:
    use_local_data()
    with tempfile.TemporaryDirectory() as folder:
        for part in (noise, nonlinear, loading, scaling, utmost):
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(Path(folder))


if __name__ == "__main__":
    main()
