"""When a run from Python is to be saved and stopped."""

import math
import signal
import threading
import time
from types import FrameType
from typing import Any


class Stopper:
    """Within its block, tells a run to stop at a time limit and, if the run is saved, on a signal.

    A second Ctrl-C does not wait for the end of the step.
    """

    def __init__(self, seconds: float | None, saves: bool) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + float(seconds)
        self._catches = saves and threading.current_thread() is threading.main_thread()
        self._earlier: dict[int, Any] = {}
        self.signal: int | None = None

    def __call__(self) -> bool:
        return self.signal is not None or time.monotonic() >= self._deadline

    def __enter__(self) -> "Stopper":
        if self._catches:
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1):
                self._earlier[number] = signal.signal(number, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._earlier.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def _note(self, number: int, _: FrameType | None) -> None:
        if number == signal.SIGINT == self.signal:
            raise KeyboardInterrupt
        self.signal = number
