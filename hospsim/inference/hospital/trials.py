"""Parameter sets tried on a hospital."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError
from ...experiments.designs import from_unit_cube
from ...models.catchment_order import CYCLE
from ...results.manifest import Experiment
from ...results.summaries import with_totals
from ...scenario.design import Design, Measure, Range
from ...scenario.named_waves import is_seasonal
from ...scenario.scenario import Scenario
from ..request import Request
from ..workspace import Workspace

_CYCLES = 20_000  # keeps replicate numbers within 32 bits


def check_free_parameters(request: Request) -> None:
    """The usual ones are those of the English hospital."""
    settings = request.scenario.settings
    if not request.vary and (getattr(settings, "contacts", None) != "mixing" or is_seasonal(settings)):
        raise InputError(f"Name the free parameters of {request.scenario.source} with --vary KEY=LOW..HIGH.")


def free_parameters(request: Request, usual: Mapping[str, Range]) -> dict[str, Range]:
    """Those asked for; else the usual ones, less any rate that the user has fixed while others are drawn."""
    if request.vary:
        return request.vary
    check_free_parameters(request)
    drawn = request.scenario.ensemble.keys if request.scenario.ensemble else ()
    rates = {name for name in usual if name.startswith("mixing.")}
    fixed = rates - set(drawn) if rates & set(drawn) else set()
    return {name: prior for name, prior in usual.items() if name not in fixed}


@dataclass(frozen=True)
class Trials:
    scenario: Scenario
    seed: int
    measures: tuple[Measure, ...]

    def run(self, work: Workspace, name: str, sets: pd.DataFrame, tried: int) -> pd.DataFrame:
        """A row for each set: its summary, as the mean over regions weighted by beds.

        Each set has its own random numbers, so that none is accepted for luck that all share. A replicate
        number that is a multiple of CYCLE begins a turn of each region once.
        """
        weights = np.array([catchment.weight for catchment in self.scenario.catchments])
        design = Design(
            method="table",
            keys=tuple(sets.columns),
            rows=tuple(zip(*(sets[key].tolist() for key in sets), strict=True)),
            first_replicates=tuple(CYCLE * ((tried + point) % _CYCLES) for point in range(len(sets))),
        )
        fixed = replace(self.scenario, ensemble=None)
        experiment = Experiment(
            "sweep", (fixed,), self.seed, len(weights), daily=False, design=design, measures=self.measures
        )
        runs = with_totals(work.sweep(name, experiment, name.replace("-", " ").capitalize()))
        numbers = runs.select_dtypes("number")
        means = np.average(
            numbers.to_numpy(float).reshape(len(sets), len(weights), -1), axis=1, weights=weights
        )
        return pd.DataFrame(means, columns=numbers.columns)


def sets_at(ranges: Mapping[str, Range], points: NDArray[np.float64]) -> pd.DataFrame:
    return pd.DataFrame(from_unit_cube(ranges, points), columns=list(ranges))
