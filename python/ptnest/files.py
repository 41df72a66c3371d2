"""Reads ptnest's HDF5 files, and asks the program for what takes more than reading."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py

from ptnest.errors import InputError

PathLike = str | os.PathLike[str]
Entries = dict[str, Any]

# With these, a child of a rank would take itself for one.
_LAUNCHER_VARIABLES = ("OMPI_COMM_", "PMI", "MV2_COMM_", "SLURM_STEP_", "ALPS_APP_")


def _program() -> str:
    home = Path(__file__).absolute().parents[2]
    folders = [Path(sys.executable).parent, home, os.environ.get("PATH", "")]
    found = os.environ.get("PTNEST_PROGRAM") or shutil.which(
        "ptnest", path=os.pathsep.join(map(str, folders))
    )
    if found is None:
        raise FileNotFoundError("the program ptnest is not on the path; PTNEST_PROGRAM can name it")
    return found


def _ask(*words: PathLike) -> subprocess.CompletedProcess[str]:
    environment = {k: v for k, v in os.environ.items() if not k.startswith(_LAUNCHER_VARIABLES)}
    answer = subprocess.run(
        [_program(), *words], capture_output=True, text=True, errors="replace", env=environment
    )
    if answer.returncode == 2:
        raise InputError(answer.stderr.strip().removeprefix("ptnest: error: "))
    return answer


def read_summary(path: PathLike) -> dict[str, Any]:
    """What `ptnest summary --json` prints. The program also vouches for the file's format."""
    answer = _ask("summary", "--json", "--", path)
    if answer.returncode != 0:
        raise RuntimeError(answer.stderr.strip())
    return json.loads(answer.stdout)


def _read(path: PathLike) -> Entries:
    entries: Entries = {}

    def take(name: str, item: h5py.Dataset | h5py.Group) -> None:
        if not isinstance(item, h5py.Dataset) or item.dtype.names:
            return
        if item.dtype.kind in "SO":
            texts = item.asstr(errors="replace")[()]
            entries[name] = texts if isinstance(texts, str) else texts.tolist()
        else:
            entries[name] = item[()] if item.ndim else float(item[()])

    with h5py.File(path, locking=False) as file:
        if "format/kind" in file:
            file.visititems(take)
    return entries


def read_entries(path: PathLike) -> Entries:
    """Every dataset, under its name in docs/file-formats.md."""
    unfinished = Path(f"{os.fspath(path)}.work").exists()
    if not unfinished and h5py.is_hdf5(path) and (entries := _read(path)):
        return entries

    # Merging one input converts it: lppen's file, or the journals of a campaign that still runs.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.h5")
        try:
            answer = _ask("merge", "--outfile", copy, "--samples", "--", path)
        except InputError:  # It is not a campaign, or keeps no samples.
            answer = _ask("merge", "--outfile", copy, "--", path)
        if not copy.exists():
            raise RuntimeError(answer.stderr.strip())
        return _read(copy)


def section(entries: Entries, name: str) -> Entries:
    """The entries under "name/", without that prefix."""
    prefix = name + "/"
    return {key.removeprefix(prefix): v for key, v in entries.items() if key.startswith(prefix)}
