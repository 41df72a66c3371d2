"""The ways to give a prior from Python."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ptnest.errors import InputError


@dataclass(frozen=True)
class Transform:
    """A prior as a function from one point of the unit cube to the parameters in `names`.

    `periodic` gives the range of each parameter whose two ends are the same point.
    """

    function: Callable[[np.ndarray], ArrayLike]
    names: Sequence[str]
    periodic: Mapping[str, tuple[float, float]] = field(default_factory=dict)


PriorLike = Mapping[str, str | float | tuple[float, float]] | str | os.PathLike[str] | Transform


def _line(name: str, term: str | float | tuple[float, float]) -> str:
    if len(name.split()) != 1:
        raise InputError(f"prior: {name!r} is not one word")
    if isinstance(term, str):
        return f"{name} {term}"
    values = np.atleast_1d(term).astype(float).tolist()
    return " ".join([name, "fixed" if len(values) == 1 else "uniform", *map(repr, values)])


def _describe_transform(prior: Transform) -> tuple[Any, ...]:
    if unknown := set(prior.periodic) - set(prior.names):
        raise InputError(f"prior: the periodic parameter {min(unknown)!r} is not among the names")

    def transform(unit: bytearray, count: int) -> np.ndarray:
        values = np.ascontiguousarray(prior.function(np.frombuffer(unit)), dtype=float)
        if values.shape != (count,):
            raise InputError(f"the prior's transform gave shape {values.shape}, not ({count},)")
        return values

    unbounded = (-math.inf, math.inf)
    bounds = [(n, *prior.periodic.get(n, unbounded), n in prior.periodic) for n in prior.names]
    return bounds, transform


def describe(prior: PriorLike) -> tuple[Any, ...]:
    """The form that the extension takes."""
    if isinstance(prior, Transform):
        return _describe_transform(prior)
    if isinstance(prior, Mapping):
        return "prior", "\n".join(_line(name, term) for name, term in prior.items())
    if isinstance(prior, str) and "\n" in prior:
        return "prior", prior
    return (os.fspath(prior),)
