"""Progress on standard error, for runs that last."""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lcc._parallel import Progress

_QUIET_SECONDS = 2.0  # a run that is over by then shows nothing
_TICK_SECONDS = 0.2
_LOG_SECONDS = 10.0  # between two lines about one stage, where the output is not a terminal


class _Display:
    """It has a thread of its own, so that a stage is shown even while it reports nothing."""

    def __init__(self, started: float) -> None:
        self._live, self._width = sys.stderr.isatty(), 0
        self._due, self._logged, self._logged_at = started + _QUIET_SECONDS, ("", False), 0.0
        # The stage, how far it is, and when and how far it was at its first report.
        self._state = ("Starting", 0, 1, started, 0)
        self.stopped = threading.Event()

    def report(self, what: str, done: int, total: int) -> None:
        stage, before, _, began, first = self._state
        if what != stage or done < before:
            began, first = time.monotonic(), done
        self._state = (what, done, total, began, first)

    def run(self) -> None:
        while not self.stopped.wait(_TICK_SECONDS):
            if (now := time.monotonic()) >= self._due:
                self._show(now)
        if self._width:
            print(f"\r{'':{self._width + 2}}\r", end="", file=sys.stderr, flush=True)

    def _show(self, now: float) -> None:
        what, done, total, began, first = self._state
        line, taken = f"{what}...", now - began
        if estimated := first < done < total and taken >= 1:
            line = f"{what}: {done / total:.0%}, about {math.ceil(taken * (total - done) / (done - first)):,} s left"
        elif taken >= _QUIET_SECONDS:
            line = f"{what}: {taken:,.0f} s so far"
        if self._live:
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
        elif (stage := (what, estimated)) != self._logged or now - self._logged_at >= _LOG_SECONDS:
            self._due, self._logged, self._logged_at = now + _QUIET_SECONDS, stage, now
            print(line, file=sys.stderr, flush=True)


@contextmanager
def shown_progress(started: float) -> Iterator[Progress]:
    """One line that is rewritten in a terminal, or a line now and then in a log. `started` is by `time.monotonic`."""
    display = _Display(started)
    thread = threading.Thread(target=display.run, daemon=True)
    thread.start()
    try:
        yield display.report
    finally:
        display.stopped.set()
        thread.join()
