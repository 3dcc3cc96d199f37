"""The model that simulates each kind of scenario."""

from collections.abc import Collection, Iterator, Sequence
from importlib import import_module
from typing import Any, Protocol

from ..scenario.scenario import Scenario
from .tables import Tables

# By name, so that only the kernels in use are imported.
_MODELS = {
    "hospital": ("hospital.model", "HospitalModel"),
    "bristol": ("bristol", "BristolModel"),
    "two-variant": ("two_variant.model", "TwoVariantModel"),
}


class Model(Protocol):
    """Built from a scenario. Threads share one, so `simulate` must change nothing in it."""

    def compile(self) -> None: ...

    def simulate(self, seed: int, replicates: range, events: bool) -> Tables: ...


class Batching(Model, Protocol):
    """It can run the replicates of other models with its own, if they have the same `likeness`."""

    @property
    def likeness(self) -> object: ...

    @property
    def outcome_bytes(self) -> int: ...

    def may_begin_as(self, other: Any) -> bool: ...

    def outcomes(self, seed: int, runs: Sequence[tuple[Sequence[Any], int]]) -> Iterator[list[Any]]: ...

    def tabulate(self, outcomes: list[Any], kept: Collection[str]) -> Tables: ...


def build_model(scenario: Scenario) -> Model:
    module, name = _MODELS[scenario.settings.model]
    return getattr(import_module(f".{module}", __package__), name)(scenario)
