"""A comparison with a published figure, and the means of running one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa

from ..errors import collecting
from ..experiments.executors import in_order
from ..experiments.plans import DEFAULT_SEED
from ..experiments.runner import Runner
from ..experiments.simulator import Simulator
from ..models.peaks import ON_LAST_DAY
from ..results.folder import Folder
from ..results.manifest import Experiment
from ..results.summaries import by_scenario, standard_error
from ..scenario.design import Measure
from ..scenario.loading import load_scenario
from ..scenario.scenario import Scenario


class Estimate(NamedTuple):
    value: float
    error: float  # Monte Carlo


class Check(NamedTuple):
    quantity: str
    reference: float | None  # None if the source gives only the range
    source: str
    estimate: Estimate
    limits: tuple[float, float] | None  # stated before the run; None if there is no figure to go by
    fitted: bool = False  # the model was fitted to this figure, so agreement proves little
    style: str = ".0f"
    last_day_share: float = 0  # of the replicates, where the figure is a peak: it falls on the run's last day

    @property
    def within(self) -> bool | None:
        return None if self.limits is None else bool(self.limits[0] <= self.estimate.value <= self.limits[1])


def mean(values: pd.Series) -> Estimate:
    return Estimate(values.mean(), standard_error(values))


def quantile(values: pd.Series, level: float) -> Estimate:
    """The error is half the span of the quantiles that lie one binomial standard error to each side."""
    step = (level * (1 - level) / len(values)) ** 0.5
    low, high = values.quantile([max(level - step, 0), min(level + step, 1)])
    return Estimate(float(values.quantile(level)), (high - low) / 2)


def last_day_share(runs: pd.DataFrame, peak: str) -> float:
    return float(runs[peak + ON_LAST_DAY].mean())


def ratio(top: pd.Series, bottom: pd.Series) -> Estimate:
    """Of the means of paired replicates, with the delta method's error."""
    value = top.mean() / bottom.mean()
    return Estimate(value, standard_error(top - value * bottom) / bottom.mean())


def around(reference: float, share: float) -> tuple[float, float]:
    return reference * (1 - share), reference * (1 + share)


def ratio_of_ratios(runs: pd.DataFrame) -> Estimate:
    """The first column over the second, divided by the third over the fourth."""
    shares = runs / runs.mean()
    signs, (a, b, c, d) = [1, -1, -1, 1], runs.mean()
    return Estimate(
        value := a / b / (c / d), value * standard_error(shares.dot(pd.Series(signs, runs.columns)))
    )


Reduction = Callable[[pa.Table], dict[str, float]]  # of one run's events


def _reduced(simulator: Simulator, task: tuple[Reduction, int]) -> dict[str, float]:
    reduction, run = task
    return reduction(simulator.simulate(range(run, run + 1))["events"])


@dataclass(frozen=True)
class Trial:
    runner: Runner
    scratch: Path
    seed: int = DEFAULT_SEED

    def _scenarios(
        self, preset: str, policies: tuple[str, ...], changes: Mapping[str, Any] | None
    ) -> tuple[Scenario, ...]:
        with collecting(quiet=True):
            baseline = load_scenario(preset, changes or {})
            return (baseline, *map(baseline.with_policy, policies))

    def from_events(
        self,
        preset: str,
        policies: tuple[str, ...],
        replicates: int,
        changes: Mapping[str, Any],
        reduction: Reduction,
    ) -> list[pd.DataFrame]:
        """For the preset and each policy, a row for each replicate. The events are too many to keep."""
        experiment = Experiment(
            "run", self._scenarios(preset, policies, changes), self.seed, replicates, events=True
        )
        simulator, rows = Simulator(experiment), []
        self.runner.compile(simulator.compile)
        with self.runner.progress.track(preset, experiment.runs) as advance:
            tasks = ((reduction, run) for run in range(experiment.runs))
            for row in in_order(self.runner.executor, _reduced, simulator, tasks):
                rows.append(row)
                advance(1)
        return [pd.DataFrame(rows[first : first + replicates]) for first in range(0, len(rows), replicates)]

    def folder(
        self,
        preset: str,
        policies: tuple[str, ...],
        replicates: int,
        changes: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> Folder:
        """Paired runs of a preset and of it under each policy. `options` are those of `Experiment`."""
        scenarios = self._scenarios(preset, policies, changes)
        path = Path(mkdtemp(dir=self.scratch))
        self.runner.run(Experiment("run", scenarios, self.seed, replicates, **options), path, preset)
        return Folder(path)

    def summaries(
        self,
        preset: str,
        policies: tuple[str, ...],
        replicates: int,
        changes: Mapping[str, Any] | None = None,
        measures: tuple[Measure, ...] = (),
    ) -> dict[str, pd.DataFrame]:
        """Each scenario's summary, by replicate, with a column for each measure."""
        return by_scenario(self.folder(preset, policies, replicates, changes, daily=False, measures=measures))
