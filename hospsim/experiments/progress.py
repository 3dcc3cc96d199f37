"""Progress on stderr: a bar in a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

Advance = Callable[[int], None]


class Progress:
    def __init__(self, shown: bool) -> None:
        self.shown = shown

    def say(self, message: str) -> None:
        if self.shown:
            print(message, file=sys.stderr, flush=True)

    @contextmanager
    def track(self, label: str, total: int, done: int = 0) -> Iterator[Advance]:
        """Gives a function to call with each further number done."""
        if self.shown and sys.stderr.isatty():
            with _bar(label, total, done) as advance:
                yield advance
        else:
            self.say(f"{label}: {done:,} of {total:,}")
            yield self._lines(label, total, done)

    def _lines(self, label: str, total: int, done: int) -> Advance:
        started, before = time.monotonic(), done
        next_line = 1.0

        def advance(count: int) -> None:
            nonlocal done, next_line
            done += count
            elapsed = time.monotonic() - started
            if done >= total:
                self.say(f"{label}: {done:,} of {total:,} in {elapsed:.1f} s")
            elif elapsed >= next_line and done > before:
                left = timedelta(seconds=round(elapsed * (total - done) / (done - before)))
                self.say(f"{label}: {done:,} of {total:,}, about {left} left")
                next_line = elapsed + min(max(elapsed, 4.0), 60.0)

        return advance


@contextmanager
def _bar(label: str, total: int, done: int) -> Iterator[Advance]:
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
    )
    with progress.Progress(*columns, console=Console(stderr=True), refresh_per_second=4) as bar:
        task = bar.add_task(label, total=total, completed=done)
        yield lambda count: bar.advance(task, count)
