"""The search's speed on one core, beside enterprise and PTMCMCSampler."""

import argparse
import contextlib
import io
import subprocess
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np
from arrays import NANOGRAV, SURROUNDINGS, inputs, read_rows, simulate_table_2
from common import PTNEST, ptnest, summary
from enterprise.signals import gp_signals
from enterprise.signals.signal_base import PTA
from enterprise_array import (
    PRIOR,
    Pulsar,
    in_enterprise_terms,
    load_pulsars,
    prior_draws,
    search_model,
)
from enterprise_extensions.sampler import JumpProposal
from PTMCMCSampler.PTMCMCSampler import PTSampler

# The first parameters of a result. The two angles that follow are named and folded differently.
COMPARED = list(PRIOR)[:6]
WALKERS = 16


def call_microseconds(folder: Path, *options: str) -> list[float]:
    """For a draw from the prior, and for a jump in one pulsar."""
    words = [PTNEST.parent / "bench/pta/bench_pta", *inputs(folder), *SURROUNDINGS, *options]
    return [float(word) for word in subprocess.check_output(list(map(str, words))).split()]


def tenfold_array(folder: Path) -> Path:
    """The real array with each TOA ten times, and errors that keep the weight of the ten."""
    folder.mkdir()
    for path in NANOGRAV.iterdir():
        lines = []
        for line in path.read_text().splitlines():
            words = line.split()
            is_toa = path.suffix == ".tim" and "-f" in words and words[0] not in ("C", "#")
            if is_toa:
                words[3] = f"{float(words[3]) * 10**0.5:.4f}"
            lines += [" ".join(words)] * 10 if is_toa else [line]
        (folder / path.name).write_text("\n".join(lines) + "\n")
    return folder


def fastest_model(pulsars: list[Pulsar]) -> tuple[float, PTA]:
    """Of enterprise's two ways to marginalise the timing model, with its microseconds a call."""
    points = [in_enterprise_terms(point, pulsars) for point in prior_draws(pulsars, 21)]
    timed = []
    for timing in (gp_signals.TimingModel, gp_signals.MarginalizingTimingModel):
        model = search_model(pulsars, False, timing)
        seconds = []
        for point in points:
            start = time.perf_counter()
            model.get_lnlikelihood(point)
            seconds.append(time.perf_counter() - start)
        timed.append((1e6 * float(np.median(seconds)), model))
    return min(timed, key=lambda entry: entry[0])


def calls(folder: Path, _: argparse.Namespace) -> None:
    best = fastest_model(load_pulsars(NANOGRAV))[0]
    print(f"enterprise, slow evolution: {best:.0f} µs a call")

    like = call_microseconds(NANOGRAV, "--evolution", "slow", "--pulsar-phases", "sampled")
    usual = call_microseconds(NANOGRAV)
    for name, (whole, jump) in (("the same model", like), ("its defaults", usual)):
        print(
            f"ptnest, {name}: {whole:.1f} µs, {best / whole:.0f} times faster; jump {jump:.1f} µs"
        )
    tenfold = call_microseconds(tenfold_array(folder / "tenfold"))[0]
    print(f"Ten times the TOAs: {tenfold:.1f} µs, {tenfold / usual[0]:.2f} times as long")


def effective_samples(chains: np.ndarray, variances: np.ndarray) -> float:
    """For the worst parameter. `chains` is indexed by walker, step and parameter.

    Correlations come from how far the chains move, against the posterior's own variance, so a chain
    that explores only a corner gains nothing by it. Their sum stops at half a chain's length.
    """
    walkers, steps, _ = chains.shape
    lags = np.unique(np.geomspace(1, steps // 2, 60).astype(int))
    moved = np.array([((chains[:, lag:] - chains[:, :-lag]) ** 2).mean((0, 1)) for lag in lags])
    correlations = 1 - moved / (2 * variances)
    correlations *= np.cumprod(correlations > 0.05, axis=0)
    return walkers * steps / (1 + 2 * np.trapezoid(correlations, lags, axis=0).max())


def tempering(array: Path, options: list[object]) -> tuple[np.ndarray, float]:
    """The cold chains, and the core-seconds for everything from reading the files on."""
    outfile = array.parent / "chains.h5"
    words = ["--sampler", "tempering", "--walkers", WALKERS, *options]
    usage = ptnest(["pta", *inputs(array), *words, "--outfile", outfile, "--overwrite"])
    with h5py.File(outfile) as file:
        values = file["samples/values"][:]
    return values.reshape(WALKERS, -1, values.shape[1])[:, :, : len(COMPARED)], usage.cpu_seconds


def peer_chain(array: Path, reference: np.ndarray, steps: int) -> tuple[np.ndarray, float]:
    """One chain, since each further rung is another process that one core would pay for. It starts
    at the injection, with the posterior's covariance, and with groups and draws from the prior."""
    pulsars = load_pulsars(array)
    model = fastest_model(pulsars)[1]
    truth = {k: float(v) for k, v in read_rows(array / "injection.csv")[0].items()}
    names = model.param_names
    start = np.array([in_enterprise_terms(truth, pulsars)[name] for name in names])
    compared = [names.index(name) for name in COMPARED]
    covariance = np.diag([0.5 if name.endswith("p_dist") else 0.05 for name in names])
    covariance[np.ix_(compared, compared)] = np.cov(reference.T)

    groups = [list(range(len(names))), [k for k, n in enumerate(names) if "_cw_" not in n]]
    groups += [compared[1:3], compared[3:5], [names.index(n) for n in ("cos_inc", "psi", "phase0")]]
    groups += [[k for k, name in enumerate(names) if "p_phase" in name]]
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        likelihood, prior = model.get_lnlikelihood, model.get_lnprior
        sampler = PTSampler(
            len(names), likelihood, prior, covariance, groups, outDir=folder, seed=1
        )
        sampler.addProposalToCycle(JumpProposal(model).draw_from_prior, 10)
        began = time.process_time()
        sampler.sample(start, steps, burn=steps // 4, covUpdate=steps // 4, thin=10, isave=steps)
        seconds = time.process_time() - began
    return sampler._chain[None, : steps // 10, compared], seconds


def samples(folder: Path, arguments: argparse.Namespace) -> None:
    array = simulate_table_2(folder, "ipta", 14)
    ours = {
        "with its ladder": tempering(array, ["--sweeps", arguments.sweeps]),
        "without a ladder": tempering(array, ["--ladder", 1, "--sweeps", 4 * arguments.sweeps]),
    }
    reference = ours["without a ladder"][0].reshape(-1, len(COMPARED))
    chain, seconds = peer_chain(array, reference, arguments.peer_steps)
    theirs = effective_samples(chain, reference.var(axis=0)) / seconds
    print(
        f"enterprise and PTMCMCSampler: {theirs:.4f} effective samples a second, "
        f"{theirs * seconds:.1f} in {seconds:.0f} s"
    )
    for name, (chains, seconds) in ours.items():
        rate = effective_samples(chains, reference.var(axis=0)) / seconds
        print(f"ptnest {name}: {rate:.1f}, {rate / theirs:.0f} times as many, {seconds:.0f} s")


def paper(folder: Path, arguments: argparse.Namespace) -> None:
    """The paper's model and run. With its 28 parameters, a sweep is two steps of every walker."""
    words = [*inputs(simulate_table_2(folder, "ipta", 20)), "--outfile", folder / "paper.h5"]
    words += "--sampler tempering --evolution slow --pulsar-phases sampled --rungs 8".split()
    words += ["--walkers", WALKERS]
    usage = ptnest(["pta", *words, "--sweeps", arguments.steps // 2 // WALKERS])
    result = summary(folder / "paper.h5")
    print(
        f"{arguments.steps} steps on 8 rungs: {usage.cpu_seconds:.0f} s and "
        f"{usage.peak_megabytes:.0f} MB, for {result['effective_samples']:.0f} effective samples"
    )


def main() -> None:
    parts = {part.__name__: part for part in (calls, samples, paper)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)}; by default all")
    parser.add_argument("--sweeps", type=int, default=4000, help="of ptnest's ladder")
    parser.add_argument("--peer-steps", type=int, default=20_000)
    parser.add_argument("--steps", type=int, default=2_000_000, help="of the paper's run")
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder), arguments)


if __name__ == "__main__":
    main()
