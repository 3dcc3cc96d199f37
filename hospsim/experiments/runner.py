"""Carrying out an experiment: batches to the workers, and their tables to the folder."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..errors import Stopped
from ..kernels.jit import on_compile
from ..results.manifest import ACROSS, Experiment
from ..results.writer import Writer, claim
from .executors import Executor, in_order
from .progress import Progress
from .simulator import Runs, Simulator, timed_batch

_COMPILING = "Compiling the model. This happens once, and takes about half a minute."
_BATCH_SECONDS = 0.8
_LARGEST_BATCH = 64  # A sweep's later runs may be far slower, and Ctrl-C waits for the batch.


@dataclass(frozen=True)
class Runner:
    executor: Executor
    progress: Progress

    def compile(self, warm_up: Callable[[], object]) -> None:
        """Once, before the workers start."""
        if self.executor.shares_disk:
            with on_compile(lambda: self.progress.say(_COMPILING)):
                warm_up()

    def run(self, experiment: Experiment, folder: Path, label: str = "Runs") -> None:
        """Do whatever of the experiment the folder does not hold yet."""
        with stoppable(folder), claim(folder, experiment.to_json()) as writer:
            if writer.complete:
                self.progress.say(f"{label}: already complete in {folder}")
            else:
                self.fill(experiment, writer, label)

    def fill(self, experiment: Experiment, writer: Writer, label: str, runs: Runs | None = None) -> None:
        largest = 1 if experiment.events else _LARGEST_BATCH
        self.add_runs(runs or Simulator(experiment), experiment.runs, writer, label, largest)
        for name, other in experiment.across:
            if isinstance(other, Experiment):
                self.run(other, writer.folder / ACROSS / name, name)
        writer.finish()

    def add_runs(
        self, simulator: Runs, total: int, writer: Writer, label: str, largest: int = _LARGEST_BATCH
    ) -> None:
        self.compile(simulator.compile)
        size = 1

        def batches() -> Iterator[range]:
            start = writer.saved
            while start < total:
                # The last batches shrink, so that workers end together, but a tiny one is mostly overhead.
                share = max((total - start) // (2 * self.executor.slots()) + 1, size // 4)
                runs = range(start, min(start + min(size, share), total))
                yield runs
                start = runs.stop

        results = in_order(self.executor, timed_batch, simulator, batches())
        with closing(results), self.progress.track(label, total, writer.saved) as shown:
            advance = simulator.ahead.counting(shown)
            try:
                for tables, seconds in results:
                    writer.add(tables)
                    count = len(tables["summary"])
                    advance(count)
                    each = max(seconds / count, simulator.ahead.seconds_each, 1e-6)
                    size = min(int(_BATCH_SECONDS / each) + 1, largest)
            finally:
                writer.save()


@contextmanager
def stoppable(folder: Path) -> Iterator[None]:
    """Say how to go on after Ctrl-C, a full disk or a lost cluster."""
    advice = f"What was saved is in '{folder}'. The same command with --out '{folder}' goes on from there."
    try:
        yield
    except KeyboardInterrupt:
        raise KeyboardInterrupt(advice) from None
    except Stopped as error:
        raise Stopped(error.cause, advice) from None
    except OSError as error:
        raise Stopped(error.strerror or str(error), advice) from None
