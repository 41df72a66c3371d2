"""Opens ptnest's known-pulsar results with lalinference_nest2pos and with cwinpy's reader."""

import contextlib
import io
import runpy
import shutil
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from common import ROOT, ptnest, summary
from cwinpy.utils import lalinference_to_bilby_result

DATA = ROOT.parent / "shared" / "data" / "ligo"
GROUP = "lalinference/lalinference_nest"


def analyse(name: str, seed: int, outfile: Path) -> None:
    folder = DATA / name
    words = ["known-pulsar", "--detectors", "H1,L1", "--seed", seed, "--outfile", outfile]
    words += ["--input-files", f"{folder}/H1.txt.gz,{folder}/L1.txt.gz"]
    ptnest([*words, "--par-file", folder / "pulsar.par", "--prior-file", folder / "prior.txt"])


def report(label: str, path: Path, reference: Path) -> None:
    """What cwinpy reads from `path`, beside ptnest's own summary of `reference`."""
    with contextlib.redirect_stdout(io.StringIO()):
        result = lalinference_to_bilby_result(str(path))
    own = summary(reference)
    limit = np.quantile(result.posterior["h0"], 0.95) / own["parameters"]["H0"]["q95"]
    print(
        f"  {label}: ln B {result.log_bayes_factor:.4f}, where ptnest has "
        f"{own['log_bayes_factor']:.4f} +/- {own['log_evidence_error']:.4f}; "
        f"{len(result.posterior)} samples, with {limit:.3f} of its limit on H0"
    )


def nest2pos(runs: list[Path], posterior: Path) -> Path:
    """Runs the script in this process, since it needs a name that NumPy 2 has dropped."""
    vars(np)["NINF"] = -np.inf
    sys.argv = [shutil.which("lalinference_nest2pos") or "", "-p", str(posterior), *map(str, runs)]
    with contextlib.redirect_stdout(io.StringIO()):
        runpy.run_path(sys.argv[0], run_name="__main__")
    return posterior


def main() -> None:
    for name in ["s6-pulsar05", "o1-pulsar08", "o1-crab"]:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            runs = [folder / "1.hdf", folder / "2.hdf"]
            merged = folder / "merged.hdf"
            for seed, run in enumerate(runs, 1):
                analyse(name, seed, run)
            ptnest(["merge", *runs, "--outfile", merged])

            with h5py.File(runs[0]) as file:
                print(name, *file[GROUP]["nested_samples"].dtype.names)
            report("one run", runs[0], runs[0])
            report("nest2pos of one run", nest2pos(runs[:1], folder / "one.hdf"), runs[0])
            report("nest2pos of two", nest2pos(runs, folder / "two.hdf"), merged)
            report("ptnest merge of two", merged, merged)


if __name__ == "__main__":
    main()
