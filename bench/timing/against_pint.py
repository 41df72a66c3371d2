"""Compares residuals with PINT's: on real data, and on a simulated case for each component.

Usage: bench/run bench/timing/against_pint.py [real | simulated | NAME...]
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from pint.residuals import Residuals
from timing_peers import (
    DATA,
    SURROUNDINGS,
    inputs,
    load_with_pint,
    output_of,
    residual_table,
    use_local_data,
)

LIMIT_NANOSECONDS = 50

SPIN = "PSR TEST; F0 218.81184044; F1 -4.08e-16; PEPOCH 55000; DM 15.9; EPHEM DE421; "
SKY = "RAJ 17:13:49.5; DECJ 07:47:37.5; PMRA 4.9; PMDEC -3.9; PX 0.9; POSEPOCH 54500; "
ECLIPTIC = "ELONG 256.66; ELAT 1.5; PMELONG 120; PMELAT -70; PX 6.4; POSEPOCH 54000; "
ORBIT = SKY + "A1 9.2; T0 55010.3; ECC 0.3; OM 70; "
ROUND = SKY + "A1 9.2; TASC 55010.3; EPS1 2e-4; EPS2 -3e-4; "
DRIFTS = "PB 12.3; PBDOT 2.5; XDOT 0.02; EDOT 0.003; OMDOT 0.01; GAMMA 0.001; "
FREQUENCIES = "FB0 9.4e-7; FB1 -1e-21; FB2 3e-29; "

CASES = {
    "troposphere": SKY + "CORRECT_TROPOSPHERE Y",
    "planets": ECLIPTIC + "PLANET_SHAPIRO Y",
    "ecliptic": ECLIPTIC + "ECL IERS1992",
    "solar-wind": ECLIPTIC + "NE_SW 8",
    "dm-derivatives": SKY + "DM1 0.01; DM2 -0.002; DM3 0.0004; DMEPOCH 54800",
    "spin-derivatives": SKY + "F2 1e-24; F3 -2e-32; F4 1e-40",
    "glitches": SKY + "GLEP_1 54700; GLPH_1 0.3; GLF0_1 2e-6; GLF1_1 -1e-15; GLF2_1 1e-24; "
    "GLF0D_1 1e-7; GLTD_1 80; GLEP_2 55600; GLF0_2 5e-7",
    "jumps": SKY + "JUMP MJD 54500 55000 1e-4; JUMP FREQ 1000 2000 -3e-5; JUMP TEL gbt 2e-5",
    "BT": ORBIT + DRIFTS + "BINARY BT",
    "BTX": ORBIT + FREQUENCIES + "BINARY BTX",
    "DD": ORBIT + DRIFTS + "BINARY DD; M2 1.2; SINI 0.98; DR 1e-5; DTH 2e-5; A0 1e-6; B0 2e-6",
    "DDS": ORBIT + DRIFTS + "BINARY DDS; M2 1.2; SHAPMAX 6",
    "DDH": ORBIT + DRIFTS + "BINARY DDH; H3 2e-6; STIGMA 0.8",
    "DDK": ORBIT + DRIFTS + "BINARY DDK; M2 0.3; KIN 70; KOM 200",
    "DDK-ecliptic": ECLIPTIC + "A1 3.4; T0 55010.3; ECC 2e-5; OM 1; PB 5.7; BINARY DDK; M2 0.2; "
    "KIN 137; KOM 207",
    "T2-Kopeikin": ORBIT + DRIFTS + "BINARY T2; M2 0.3; KIN 70; KOM 200",
    "T2-round": ROUND + "BINARY T2; PB 12.3; M2 0.3; SINI 0.9",
    "ELL1": ROUND + "BINARY ELL1; PB 12.3; EPS1DOT 0.01; EPS2DOT -0.02; M2 0.3; SINI 0.99",
    "ELL1-FBn": ROUND + FREQUENCIES + "BINARY ELL1",
    "ELL1H-H3": ROUND + "BINARY ELL1H; PB 12.3; H3 1e-6",
    "ELL1H-H4": ROUND + "BINARY ELL1H; PB 12.3; H3 1e-6; H4 8e-7",
    "ELL1H-STIGMA": ROUND + "BINARY ELL1H; PB 12.3; H3 1e-6; STIGMA 0.8",
    "TCB": ORBIT + DRIFTS + "BINARY DD; M2 1.2; SINI 0.98; UNITS TCB",
}


def compare(name: str, par: Path, tim: Path) -> bool:
    ours = residual_table(inputs(par, tim))["residual"]
    if name == "BTX":
        par.write_text(par.read_text().replace("BTX", "BT"))  # PINT's name for it.
    model, toas = load_with_pint(par, tim)
    difference = Residuals(toas, model).time_resids.to_value("s") - ours
    largest = 1e9 * np.max(np.abs(difference - difference.mean()))
    print(f"{name:18} {len(toas):6} TOAs  largest difference {largest:8.2f} ns", flush=True)
    return bool(largest < LIMIT_NANOSECONDS)


def simulate(name: str, folder: Path) -> tuple[Path, Path]:
    lines = SPIN + CASES[name] + ("" if "UNITS" in CASES[name] else "; UNITS TDB")
    par, tim = folder / "case.par", folder / "case.tim"
    par.write_text(lines.replace("; ", "\n") + "\n")
    schedule = "--first-mjd 54000.1 --last-mjd 56200.7 --epochs 150 --frequencies 430,1400"
    words = ["simulate", "toas", "--par-file", par, *schedule.split(), "--site", "gbt"]
    tim.write_text(output_of([*words, *SURROUNDINGS]))
    return par, tim


def main() -> None:
    use_local_data()
    wanted = set(sys.argv[1:] or ["real", "simulated"])
    passed = []
    for par in [*sorted(DATA.glob("nanograv9/*.par")), DATA / "tempo2" / "NGC6440E.par"]:
        if wanted & {"real", par.stem}:
            passed.append(compare(par.stem, par, par.with_suffix(".tim")))

    with tempfile.TemporaryDirectory() as folder:
        for name in CASES:
            if wanted & {"simulated", name}:
                passed.append(compare(name, *simulate(name, Path(folder))))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
