"""Any range of an experiment's runs, as tables."""

import time
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import chain, groupby
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from ..errors import collecting
from ..models.registry import Model, build_model
from ..models.tables import TABLES, Tables
from ..results.manifest import Experiment, Manifest
from ..results.pricing import priced
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.scenario import BASELINE, Scenario
from .ahead import MOST_TOGETHER, Ahead, Wanted, wanted_of
from .measures import measure


class Runs(Protocol):
    """Numbered runs that can be sent to a worker."""

    ahead: Ahead

    def compile(self) -> None: ...

    def simulate(self, runs: range) -> Tables: ...


class _Block(NamedTuple):
    """Replicates of one scenario at one point."""

    point: int
    number: int  # of the scenario
    scenario: Scenario
    model: Model
    replicates: range
    wanted: list[Wanted]  # the same, if they are batched; else none


class Simulator:
    """What a worker holds. A run's tables depend on its number alone, not on the batch or the worker."""

    def __init__(self, experiment: Experiment, first_replicate: int = 0, shares: bool = True) -> None:
        self.experiment, self._first_replicate = experiment, first_replicate
        self.ahead = Ahead(experiment.runs, shares)
        self._scenarios = lru_cache(maxsize=4)(partial(_quietly_at, experiment))
        self._model = lru_cache(maxsize=MOST_TOGETHER + 2)(self._build_model)
        self._kept, design = _kept_tables(experiment), experiment.design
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
        groups = groupby(self._blocks(runs), self._likeness)
        pieces = [self._tables(list(alike)) for _, alike in groups]
        return {name: pa.concat_tables(p[name] for p in pieces).combine_chunks() for name in pieces[0]}

    def _blocks(self, runs: range) -> Iterator[_Block]:
        experiment, design, run = self.experiment, self.experiment.design, runs.start
        while run < runs.stop:
            block, first = divmod(run, experiment.replicates)
            count = min(experiment.replicates - first, runs.stop - run)
            point, index = divmod(block, len(experiment.scenarios))
            first += self._first_replicate
            first += design.first_replicates[point] if design and design.first_replicates else 0
            scenario, model = self._scenarios(point)[index], self._model(point, index)
            replicates, wanted = range(first, first + count), list[Wanted]()
            if not experiment.events and isinstance(scenario.settings, HospitalSettings):
                later = map(partial(self._model, point), range(index + 1, len(experiment.scenarios)))
                wanted = wanted_of(chain([model], later), experiment.replicates, run, replicates)
            yield _Block(point, index, scenario, model, replicates, wanted)
            run += count

    def _likeness(self, block: _Block) -> object:
        """A sweep's points are tabulated together where they can be: many rows cost little more than one."""
        if self.experiment.design and block.wanted:
            return block.wanted[0].model.likeness
        return block.point, block.number

    def _tables(self, blocks: list[_Block]) -> Tables:
        experiment, first = self.experiment, blocks[0]
        runs = sum(len(block.replicates) for block in blocks)
        if first.wanted:
            needed = self._kept | {"daily"} if experiment.measures else self._kept
            wanted = [each for block in blocks for each in block.wanted]
            tables = wanted[0].model.tabulate(self.ahead.outcomes(experiment.seed, wanted), needed)
        else:
            tables = first.model.simulate(experiment.seed, first.replicates, experiment.events)
        if isinstance(settings := first.scenario.settings, HospitalSettings):
            tables["summary"] = priced(tables["summary"], settings.prices)
        if experiment.measures:
            tables["summary"] = _extended(
                tables["summary"], measure(tables["daily"], runs, experiment.measures)
            )
        return {
            name: self._at_points(name, table, blocks) for name, table in tables.items() if name in self._kept
        }

    def _at_points(self, name: str, table: pa.Table, blocks: list[_Block]) -> pa.Table:
        if self.experiment.design is None:
            return table
        counts = np.array([len(block.replicates) for block in blocks])
        block_of_row = np.arange(len(blocks)).repeat(counts * len(table) // counts.sum())
        policies = [self.experiment.scenarios[block.number].name for block in blocks]
        labels = [
            f"point-{block.point}" if policy == BASELINE else f"point-{block.point}+{policy}"
            for block, policy in zip(blocks, policies, strict=True)
        ]
        points = np.array([block.point for block in blocks], np.int32)[block_of_row]
        columns = {"scenario": pa.array(labels).take(block_of_row), "point": pa.array(points)}
        if name == "summary":
            columns["policy"] = pa.array(policies).take(block_of_row)
            columns |= {key: values.take(points) for key, values in self._design_columns.items()}
        return _extended(table, columns)


def _kept_tables(experiment: Experiment) -> set[str]:
    if not experiment.daily:
        return {"summary", "events"}
    return {"summary", "events", "daily"} if experiment.design else set(TABLES)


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
    return Simulator(Experiment.from_json(stored), first_replicate, shares=False)


def timed_batch(simulator: Runs, runs: range) -> tuple[Tables, float]:
    started = time.perf_counter()
    return simulator.simulate(runs), time.perf_counter() - started
