"""A comparison with a published figure, and the means of running one."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, NamedTuple

import pandas as pd

from ..experiments.plans import DEFAULT_SEED
from ..experiments.runner import Runner
from ..results.folder import Folder
from ..results.manifest import Experiment
from ..results.summaries import by_scenario, standard_error
from ..scenario.design import Measure
from ..scenario.loading import load_scenario


class Estimate(NamedTuple):
    value: float
    error: float  # Monte Carlo


class Check(NamedTuple):
    quantity: str
    reference: float | None  # None if the source gives only the range
    source: str
    estimate: Estimate
    limits: tuple[float, float]  # stated before the run
    fitted: bool = False  # the model was fitted to this figure, so agreement proves little
    style: str = ".0f"

    @property
    def within(self) -> bool:
        return bool(self.limits[0] <= self.estimate.value <= self.limits[1])


def mean(values: pd.Series) -> Estimate:
    return Estimate(values.mean(), standard_error(values))


def ratio(top: pd.Series, bottom: pd.Series) -> Estimate:
    """Of the means of paired replicates, with the delta method's error."""
    value = top.mean() / bottom.mean()
    return Estimate(value, standard_error(top - value * bottom) / bottom.mean())


def around(reference: float, share: float) -> tuple[float, float]:
    return reference * (1 - share), reference * (1 + share)


@dataclass(frozen=True)
class Trial:
    runner: Runner
    scratch: Path
    seed: int = DEFAULT_SEED

    def folder(
        self,
        preset: str,
        policies: tuple[str, ...],
        replicates: int,
        changes: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> Folder:
        """Paired runs of a preset and of it under each policy. `options` are those of `Experiment`."""
        baseline = load_scenario(preset, changes or {})
        scenarios = (baseline, *map(baseline.with_policy, policies))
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
