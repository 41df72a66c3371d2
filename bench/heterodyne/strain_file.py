"""Strain files in the layout and the compression of GWOSC's."""

from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray


def write_gwosc_file(path: Path, start: int, rate: int, strain: NDArray[np.float64]) -> None:
    with h5py.File(path, "w") as file:
        data = file.create_dataset("strain/Strain", data=strain, compression="gzip")
        data.attrs.update(Xstart=start, Xspacing=1 / rate, Npoints=len(strain))
        file["meta/Detector"] = "H1"
        file["quality/simple/DQmask"] = np.full(len(strain) // rate, 3, dtype=np.uint32)
        file["quality/simple/DQShortnames"] = np.array([b"DATA", b"CBC_CAT1"])
