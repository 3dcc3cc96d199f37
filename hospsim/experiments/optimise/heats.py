"""Some replicates of some packages, as a worker runs them."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

import pyarrow as pa

from ...models.registry import Model, build_model
from ...models.tables import Tables
from ...results.manifest import Manifest
from ...results.pricing import priced
from ...scenario.keys.hospital import HospitalSettings
from ..ahead import MOST_TOGETHER, Ahead, wanted_of
from .packages import Package, scenario_of
from .request import Request


class Heat:
    """Runs are numbered by package. Only the baseline is stored or sent; packages are built as needed."""

    def __init__(
        self, request: Request, packages: Sequence[Package], replicates: range, shares: bool = True
    ) -> None:
        self.request, self.packages, self.replicates = request, list(packages), replicates
        self.runs = len(packages) * len(replicates)
        self._model = lru_cache(maxsize=MOST_TOGETHER + 2)(partial(_model_of, request))
        self.ahead = Ahead(self.runs, shares)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.request.to_json(), self.packages, self.replicates)

    def compile(self) -> None:
        for package in [(), *((place,) for place in range(len(self.request.candidates)))]:
            self._model(package).compile()

    def simulate(self, runs: range) -> Tables:
        settings, each, pieces = self.request.baseline.settings, len(self.replicates), []
        assert isinstance(settings, HospitalSettings)
        for block in range(runs.start // each, (runs.stop - 1) // each + 1):
            replicates = self.replicates[max(runs.start - block * each, 0) : runs.stop - block * each]
            models = map(self._model, self.packages[block:])
            wanted = wanted_of(models, each, max(runs.start, block * each), replicates)
            tables = wanted[0].model.tabulate(self.ahead.outcomes(self.request.seed, wanted), {"summary"})
            pieces.append(priced(tables["summary"], settings.prices))
        return {"summary": pa.concat_tables(pieces).combine_chunks()}


def _model_of(request: Request, package: Package) -> Model:
    return build_model(scenario_of(request, package))


def _rebuild(stored: Manifest, packages: list[Package], replicates: range) -> Heat:
    return Heat(Request.from_json(stored), packages, replicates, shares=False)
