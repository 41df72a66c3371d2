"""Reaches the compiled engine. Reading results and drawing reports work without it."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ptnest import _core
else:
    try:
        from ptnest import _core
    except ImportError as error:

        class _Absent:
            cause = error

            def __getattr__(self, name: str) -> object:
                raise ImportError(
                    "sampling from Python needs ptnest's extension, which pip installs"
                ) from self.cause

        _core = _Absent()

core = _core


def option_words(options: Mapping[str, object]) -> list[str]:
    """Keyword arguments as the command line's words: live_points=500 is --live-points=500."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool | np.bool_):
            words += [flag] if value else []
        elif isinstance(value, Iterable) and not isinstance(value, str):
            words += [flag, ",".join(map(str, value))]
        elif value is not None:
            words += [flag, str(value)]
    return words
