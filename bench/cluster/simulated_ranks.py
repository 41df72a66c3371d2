"""The efficiency of the real samplers on a cluster that SimGrid simulates: one rank a host, links
of 100 Gb/s, and 2 µs from host to host before SimGrid's corrections for MPI.

Usage: simulated_ranks.py RANKS CALL_SECONDS constant|varying PROBLEM DIMENSION SLOTS [METHOD...]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from common import PTNEST, ROOT

METHODS = ["learned", "ellipsoids", "slice", "walk", "ensemble", "tempering"]
BUILD = PTNEST.parent
PROGRAM = BUILD / "bench" / "cluster" / "simulated_ranks"
WRAPPED = ["_ZNSt6chrono3_V212steady_clock3nowEv", "MPI_Ibcast"]
WRAPPED += ["MPI_Isend", "MPI_Irecv", "MPI_Iprobe"]

# What a leader needs of libraries that would bring HDF5 in, and the real MPI with it.
WITHOUT_HDF5 = [
    "run/execution/led_sampler.cpp",
    "store/record_bytes.cpp",
    "store/result_record.cpp",
]

PLATFORM = """<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="all" prefix="host" suffix="" radical="0-{last}" speed="1Gf" bw="100Gbps" lat="1us"/>
</platform>
"""
SETTINGS = {
    "smpi/host-speed": "1Gf",  # So a host is as fast as this machine.
    "smpi/privatization": "no",
    "smpi/coll-selector": "ompi",
    "smpi/wtime": 0,
    "smpi/iprobe": 1e-7,
    "smpi/grow-injected-times": "no",
    "smpi/cpu-threshold": 3e-6,
    "smpi/async-small-thresh": 4096,
    "contexts/stack-size": 1024,
}


def build() -> None:
    """Only the parallel layer knows MPI, so only that is compiled again, with SimGrid's."""
    layer = ROOT / "src" / "engine" / "parallel"
    sources = [path for path in layer.glob("*.cpp") if path.name != "waiting.cpp"]
    sources += [ROOT / "src" / "engine" / name for name in WITHOUT_HDF5]
    sources.append(Path(__file__).resolve().with_suffix(".cpp"))
    libraries = [path for path in (BUILD / "src").rglob("lib*.a") if "parallel" not in path.name]
    unit = PROGRAM.with_suffix(".cpp")
    unit.write_text("".join(f'#include "{path}"\n' for path in sources))

    includes = ["/usr/include/smpi", ROOT / "src", ROOT / "include", ROOT / "bench"]
    compiling = ["-std=c++20", "-O2", "-fPIC", *(f"-I{folder}" for folder in includes)]
    subprocess.run(["ccache", "c++", *compiling, "-c", unit, "-o", f"{PROGRAM}.o"], check=True)
    linking = [
        "-shared",
        *(f"-Wl,--wrap={name}" for name in WRAPPED),
        "-Wl,--start-group",
        *libraries,
    ]
    system = "-Wl,--end-group -lsimgrid -lfmt -lhwy -lopenblas -lfftw3 -lz -ldeflate".split()
    subprocess.run(["c++", f"{PROGRAM}.o", *linking, *system, "-o", PROGRAM], check=True)


def simulate(ranks: int, words: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "platform.xml").write_text(PLATFORM.format(last=ranks - 1))
        Path(folder, "hosts").write_text("".join(f"host{rank}\n" for rank in range(ranks)))
        command = f"smpirun -np {ranks} -platform platform.xml -hostfile hosts".split()
        command += [f"--cfg={name}:{value}" for name, value in SETTINGS.items()]
        command += ["--log=root.thres:warning", str(PROGRAM), *words]
        return subprocess.check_output(command, cwd=folder, text=True).split()


def main() -> None:
    ranks, seconds, cost, problem, dimension, slots, *methods = sys.argv[1:]
    build()
    print("| Method | Calls | Over the default's | Seconds | Busy | ln Z less the truth | Phases |")
    print("|---" * 7 + "|")
    for method in methods or METHODS:
        calls, spent, busy, bias, error, *phases = simulate(
            int(ranks), [problem, dimension, method, slots, seconds, cost]
        )
        usual = (
            calls if slots == "0" else simulate(1, [problem, dimension, method, "0", "0", cost])[0]
        )
        cells = [
            calls,
            f"{int(calls) / int(usual):.2f}",
            spent,
            f"{float(busy):.1%}",
            f"{bias} ± {error}",
        ]
        print("|", " | ".join([method, *cells, " ".join(phases)]), "|", flush=True)


if __name__ == "__main__":
    main()
