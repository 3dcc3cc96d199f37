"""Any range of an experiment's runs, as tables."""

import time
from functools import lru_cache, partial
from typing import Any, Protocol

import numpy as np
import pyarrow as pa

from ..errors import collecting
from ..models.registry import Model, build_model
from ..models.tables import Tables
from ..results.manifest import Experiment, Manifest
from ..results.pricing import priced
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.scenario import BASELINE, Scenario
from .measures import measure


class Runs(Protocol):
    """Numbered runs that can be sent to a worker."""

    def compile(self) -> None: ...

    def simulate(self, runs: range) -> Tables: ...


class Simulator:
    """What a worker holds. A run's tables depend on its number alone, not on the batch or the worker."""

    def __init__(self, experiment: Experiment, first_replicate: int = 0) -> None:
        self.experiment, self._first_replicate = experiment, first_replicate
        self._scenarios = lru_cache(maxsize=4)(partial(_quietly_at, experiment))
        self._model = lru_cache(maxsize=4)(self._build_model)
        design = experiment.design
        columns = zip(design.keys, zip(*design.rows, strict=True), strict=True) if design else ()
        self._design_columns = {name: _column(values) for name, values in columns}

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.experiment.to_json(), self._first_replicate)

    def _build_model(self, point: int, index: int) -> Model:
        return build_model(self._scenarios(point)[index])

    def compile(self) -> None:
        for index in range(len(self.experiment.scenarios)):
            self._model(0, index).compile()

    def simulate(self, runs: range) -> Tables:
        experiment, pieces = self.experiment, []
        run = runs.start
        while run < runs.stop:
            block, first = divmod(run, experiment.replicates)
            count = min(experiment.replicates - first, runs.stop - run)
            pieces.append(self._replicates(*divmod(block, len(experiment.scenarios)), first, count))
            run += count
        return {name: pa.concat_tables(p[name] for p in pieces).combine_chunks() for name in pieces[0]}

    def _replicates(self, point: int, index: int, first: int, count: int) -> Tables:
        experiment, design = self.experiment, self.experiment.design
        first += self._first_replicate
        first += design.first_replicates[point] if design and design.first_replicates else 0
        model = self._model(point, index)
        tables = model.simulate(experiment.seed, range(first, first + count), experiment.events)
        if isinstance(settings := self._scenarios(point)[index].settings, HospitalSettings):
            tables["summary"] = priced(tables["summary"], settings.prices)
        if experiment.measures:
            tables["summary"] = _extended(
                tables["summary"], measure(tables["daily"], count, experiment.measures)
            )
        if not experiment.daily:
            del tables["daily"]
        if design or not experiment.daily:
            tables = {name: table for name, table in tables.items() if name not in ("wards", "groups")}
        return {name: self._at_point(name, table, point, index) for name, table in tables.items()}

    def _at_point(self, name: str, table: pa.Table, point: int, index: int) -> pa.Table:
        if self.experiment.design is None:
            return table
        policy = self.experiment.scenarios[index].name
        rows = np.full(len(table), point, np.int32)
        label = f"point-{point}" if policy == BASELINE else f"point-{point}+{policy}"
        columns = {"scenario": pa.repeat(label, len(table)), "point": pa.array(rows)}
        if name == "summary":
            columns["policy"] = pa.repeat(policy, len(table))
            columns |= {key: values.take(rows) for key, values in self._design_columns.items()}
        return _extended(table, columns)


def _quietly_at(experiment: Experiment, point: int) -> list[Scenario]:
    """The warnings were given when the experiment was planned."""
    with collecting(quiet=True):
        return experiment.scenarios_at(point)


def _extended(table: pa.Table, columns: dict[str, Any]) -> pa.Table:
    return pa.table(dict(zip(table.column_names, table.columns, strict=True)) | columns)


def _column(values: tuple[Any, ...]) -> pa.Array:
    if all(value is None or type(value) in (int, float) for value in values) or set(map(type, values)) == {
        bool
    }:
        return pa.array(values)
    return pa.array([None if value is None else str(value) for value in values])


def _rebuild(stored: Manifest, first_replicate: int) -> Simulator:
    return Simulator(Experiment.from_json(stored), first_replicate)


def timed_batch(simulator: Runs, runs: range) -> tuple[Tables, float]:
    started = time.perf_counter()
    return simulator.simulate(runs), time.perf_counter() - started
