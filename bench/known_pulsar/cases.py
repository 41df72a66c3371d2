"""A signal and a search for each signal model and each kind of phase parameter."""

import math
from dataclasses import dataclass, field, replace

DAY = 86400.0
DEGREE = math.pi / 180
MAS = DEGREE / 3.6e6
YEAR = 365.25 * DAY

# SI units in one unit of a par file. Epochs are GPS seconds in a prior.
UNITS = {"PB": DAY, "GLTD": DAY, "OM": DEGREE, "OMDOT": DEGREE / YEAR, "PX": MAS}
UNITS |= {"PMRA": MAS / YEAR, "PMDEC": MAS / YEAR, "M2": 1.98841e30, "LAMBDA": DEGREE}
EPOCHS = ("T0", "TASC", "GLEP")

POSITION = {"RA": 3.2463, "DEC": 0.9777}
PULSAR = {"F0": 61.25, "F1": -2e-14, "PEPOCH": 58000.0, "POSEPOCH": 57000.0}
ORBIT = {"A1": 2.3, "PB": 1.7, "T0": 57990.3, "ECC": 0.2, "OM": 40.0}
ORBIT_WIDTHS = {"A1": 5e-4, "PB": 0.5, "T0": 3.0, "ECC": 2e-4, "OM": 2e-4}

PHASE = "uniform 0 6.283185307179586"
STRAIN = "uniform 0 2e-25"
ANGLES = {"PSI": "uniform 0 1.5707963267948966", "COSIOTA": "uniform -1 1"}
TRIAXIAL = {"H0": STRAIN, "PHI0": "uniform 0 3.141592653589793", **ANGLES}
TILT = {"PSI": 0.7, "COSIOTA": 0.35}
SIGNAL = {"H0": 8e-26, "PHI0": 1.1, **TILT}


@dataclass
class Case:
    name: str
    signal: dict[str, float] = field(default_factory=lambda: SIGNAL)
    priors: dict[str, str] = field(default_factory=lambda: TRIAXIAL)
    options: tuple[str, ...] = ()
    timing: dict[str, float] = field(default_factory=dict)  # Further keys of the par file.
    binary: str = ""

    # The SI widths of Gaussian priors around the par file's values. The signal is that far off.
    widths: dict[str, float] = field(default_factory=dict)

    @property
    def lppen_searches_it(self) -> bool:
        """Its search has SHAPMAX in the heterodyne's phase, but not in the signal's."""
        return "SHAPMAX" not in self.timing

    def values(self) -> dict[str, float]:
        return POSITION | PULSAR | self.timing

    def as_lppen_injects(self) -> "Case":
        """lppen gives an injection the glitches of the heterodyne, whatever its file says."""
        return replace(self, widths={k: w * (k[:2] != "GL") for k, w in self.widths.items()})

    def searched(self) -> list[str]:
        return [*self.priors, *self.widths]

    def truth(self) -> dict[str, float]:
        """In SI units."""
        values = self.values()
        return self.signal | {key: si(key, values[key]) + self.widths[key] for key in self.widths}

    def par_text(self, injected: bool) -> str:
        values = self.values()
        if injected:
            values |= {key: values[key] + self.widths[key] / unit(key) for key in self.widths}
            values |= {key: value / unit(key) for key, value in self.signal.items()}
        lines = ["PSRJ J1224+5601", f"BINARY {self.binary}" if self.binary else ""]
        lines.append(f"RAJ {sexagesimal(values.pop('RA') / DEGREE / 15)}")
        lines.append(f"DECJ {sexagesimal(values.pop('DEC') / DEGREE)}")
        return "\n".join(lines + [f"{key} {value!r}" for key, value in values.items()]) + "\n"

    def prior_text(self) -> str:
        values = self.values()
        lines = [f"{key} {prior}" for key, prior in self.priors.items()]
        lines += [f"{key} gaussian {si(key, values[key])!r} {w}" for key, w in self.widths.items()]
        return "\n".join(lines) + "\n"


def unit(key: str) -> float:
    stem = key.split("_")[0]
    return DAY if stem in EPOCHS else UNITS.get(stem, 1.0)


def si(key: str, value: float) -> float:
    return (value - 44244) * DAY - 51.184 if key.split("_")[0] in EPOCHS else value * unit(key)


def sexagesimal(value: float) -> str:
    minutes, seconds = divmod(value * 3600, 60)
    return f"{int(minutes // 60):02}:{int(minutes % 60):02}:{seconds:013.10f}"


def outer_orbit(number: int) -> dict[str, float]:
    """LALPulsar gives every orbit the first one's OM, so only an equal one can be compared."""
    elements = {
        "A1": 0.3 * number,
        "PB": 2.1 * number,
        "T0": 57995.0,
        "ECC": 0.1,
        "OM": ORBIT["OM"],
    }
    return {f"{key}_{number}": value for key, value in elements.items()}


def orbit_case(model: str, timing: dict[str, float], widths: dict[str, float]) -> Case:
    return Case(model, binary=model, timing=timing, widths=widths)


BOTH = ("--harmonics", "1,2")
WAVEFORM = {"C21": 1.2e-25, "PHI21": 2.0, "C22": 3e-26, "PHI22": 4.0, **TILT}
FREE_MODES = {
    **{"HPLUS": 4e-26, "HCROSS": 3e-26, "PHI0TENSOR": 1.0, "PSITENSOR": 2.0},
    **{"HVECTORX": 4e-26, "HVECTORY": 5e-26, "PHI0VECTOR": 3.0, "PSIVECTOR": 4.0},
    **{"HSCALARB": 9e-26, "PHI0SCALAR": 5.0},
}
SCALARS = {"HSCALARB": 2e-25, "HSCALARL": 9e-26, "PHI0SCALAR": 5.0, "PSISCALAR": 2.0}
AT_SPIN = {"HPLUS_F": 5e-26, "PHI0TENSOR_F": 1.0, "HVECTORY_F": 6e-26, "PHI0VECTOR_F": 2.0}
G4V = {"H0": 9e-26, "PHI0VECTOR": 2.0, **TILT}
EGR = {"H0": 7e-26, "PHI0TENSOR": 2.0, "HVECTORX": 5e-26, "HSCALARB": 9e-26, **TILT}
EGR_AT_SPIN = {"H0": 7e-26, "PHI0TENSOR": 2.0, "H0_F": 1.5e-25, "PHI0TENSOR_F": 3.0, **TILT}


def priors_for(signal: dict[str, float], leave: tuple[str, ...] = ()) -> dict[str, str]:
    usual = {key: STRAIN if key[0] in "HC" else PHASE for key in signal if key not in leave}
    return {key: ANGLES.get(key, prior) for key, prior in usual.items()}


def model_case(name: str, signal: dict[str, float], *options: str) -> Case:
    return Case(name, signal, priors_for(signal), options)


SOURCE = {"I21": 1e-26, "I31": 4e-26, "LAMBDA": 0.8, "COSTHETA": 0.6, "PHI0": 2.0, **TILT}
SOURCE_PRIORS = {"I21": "uniform 0 1e-25", "I31": "uniform 0 1e-25", "PHI0": PHASE, **ANGLES}
SOURCE_PRIORS |= {"LAMBDA": "uniform 0 3.141592653589793", "COSTHETA": "uniform 0 1"}
GLITCH = {"GLEP_1": 58001.0, "GLPH_1": 0.1, "GLF0_1": 1e-6, "GLF1_1": -1e-13}
GLITCH |= {"GLF0D_1": 2e-6, "GLTD_1": 0.7}
RELATIVITY = {"OMDOT": 4.0, "GAMMA": 0.004, "PBDOT": -2e-12, "M2": 1.2}
CIRCLE = {"A1": 2.3, "TASC": 57990.3, "EPS1": 2e-5, "EPS2": -3e-5}

# LALPulsar's ELL1 lacks the terms in the square of the eccentricity, which show above about 1e-4.
CIRCLE_WIDTHS = {"A1": 5e-4, "TASC": 3.0, "EPS1": 2e-5, "EPS2": 2e-5}

CASES = [
    Case("triaxial"),
    Case(
        "Q22",
        {"Q22": 4e32, "PHI0": 1.1, **TILT},
        {"Q22": "uniform 0 1e33", "PHI0": TRIAXIAL["PHI0"], **ANGLES},
        timing={"DIST": 1.0},
    ),
    model_case("waveform", WAVEFORM, *BOTH),
    model_case("first harmonic", {"C21": 1.9e-25, "PHI21": 2.0, **TILT}, "--harmonics", "1"),
    Case("biaxial", WAVEFORM, priors_for(WAVEFORM, leave=("PHI22",)), (*BOTH, "--biaxial")),
    Case("source", SOURCE, SOURCE_PRIORS, (*BOTH, "--source-model")),
    model_case("free modes", FREE_MODES, "--nonGR"),
    model_case("scalar modes", SCALARS | {"HSCALARB": 1.5e-25}, "--nonGR"),
    model_case("free modes at 1f", AT_SPIN | {"HCROSS": 5e-26}, *BOTH, "--nonGR"),
    model_case("G4V", G4V, "--nonGR", "G4V"),
    model_case("EGR", EGR, "--nonGR", "EGR"),
    model_case("EGR at 1f", EGR_AT_SPIN, *BOTH, "--nonGR", "EGR"),
    Case("spin", timing={"F2": 1e-24}, widths={"F0": 3e-7, "F1": 2e-12, "F2": 1e-17}),
    # Here ln L falls by over 10,000, which needs a finer table of antenna patterns in lppen.
    Case(
        "spin at 1f and 2f",
        WAVEFORM,
        priors_for(WAVEFORM),
        (*BOTH, "--gaussian-like", "--time-bins", "14400"),
        widths={"F0": 3e-7},
    ),
    # LALPulsar moves a star evenly in RA and DEC, so the two differ in the square of its path.
    Case(
        "sky",
        timing={"PMRA": 20.0, "PMDEC": -30.0, "PX": 2000.0},
        widths={"RA": 2e-5, "DEC": 2e-5, "PMRA": 2e-14, "PMDEC": 2e-14, "PX": 2e-6},
    ),
    Case(
        "CGW",
        G4V,
        priors_for(G4V) | {"CGW": "uniform 0.7 1"},
        ("--nonGR", "G4V"),
        widths={"F0": 3e-7},
    ),
    Case(
        "glitch",
        timing=GLITCH,
        widths={"GLEP_1": 3e3, "GLPH_1": 0.03, "GLF0_1": 2e-7, "GLF0D_1": 3e-7, "GLTD_1": 5e3},
    ),
    orbit_case("BT", ORBIT | {"OMDOT": 4.0, "GAMMA": 0.004}, ORBIT_WIDTHS | {"OMDOT": 1e-10}),
    orbit_case(
        "BTX",
        {key: ORBIT[key] for key in ORBIT if key != "PB"} | {"FB0": 6.8e-6, "FB1": 1e-18},
        {"A1": 5e-4, "T0": 3.0, "FB0": 2e-11, "FB1": 3e-17},
    ),
    orbit_case("BT1P", ORBIT | outer_orbit(2), {"A1": 5e-4, "A1_2": 5e-4, "T0_2": 30.0}),
    orbit_case(
        "BT2P",
        ORBIT | outer_orbit(2) | outer_orbit(3),
        {"T0": 3.0, "PB_2": 30.0, "A1_3": 5e-4, "ECC_3": 5e-4},
    ),
    orbit_case("ELL1", CIRCLE | {"PB": 1.7}, CIRCLE_WIDTHS | {"PB": 0.5, "RA": 2e-5}),
    orbit_case(
        "DD", ORBIT | RELATIVITY | {"SINI": 0.9}, ORBIT_WIDTHS | {"GAMMA": 3e-4, "PBDOT": 5e-8}
    ),
    orbit_case("DDS", ORBIT | RELATIVITY | {"SHAPMAX": 3.0}, ORBIT_WIDTHS),
    orbit_case("MSS", ORBIT | {"OMDOT": 4.0, "XDOT": 2e-9}, ORBIT_WIDTHS | {"XDOT": 5e-10}),
    orbit_case("T2", ORBIT | RELATIVITY | {"DR": 1e-5, "A0": 1e-5}, ORBIT_WIDTHS | {"F0": 3e-7}),
]
