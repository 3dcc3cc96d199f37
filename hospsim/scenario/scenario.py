"""A scenario: checked settings, the input series that they name, and any policies."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import combinations
from pathlib import Path
from typing import Any, Self

from ..errors import InputError, warn
from ..waves.community_run import is_result_folder
from .catchments import Catchment, input_keys, resolve_catchments
from .ensemble import Ensemble, value_at, with_values
from .keys.checking import validate
from .keys.hospital import HospitalSettings
from .keys.settings import Settings
from .sources.documents import Document, flatten, nest, overlay
from .sources.policies import Policy, read_policies
from .sources.ward_lists import with_ward_list
from .trajectories import from_trajectories, with_calendar

BASELINE = "baseline"
_CALENDAR = ("model", "days", "warmup_days")


@dataclass(frozen=True)
class Scenario:
    """What `hospsim.load` returns. `settings` holds every key, as in `scenario.settings.staff.count`.

    A key that replicates draw from the ensemble stands there at its median. Policies without dates are
    part of `settings`; dated ones are not.
    """

    source: str
    settings: Settings = field(repr=False)
    catchments: tuple[Catchment, ...] = field(default=(), repr=False)
    ensemble: Ensemble | None = field(default=None, repr=False)
    policies: tuple[Policy, ...] = field(default=(), repr=False)
    name: str = BASELINE

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with other values for some keys, such as {'staff.count': 4000}. Its policies prevail."""
        scenario = _lay(self, with_calendar(nest(changes)))
        for policy in self.policies:
            scenario = scenario if policy.dated else _lay(scenario, policy.changes)
        return scenario

    def with_policy(self, text: str) -> Self:
        """A copy under what `--with` would name: a policy, a file, or several joined by +."""
        scenario = self
        for policy in read_policies(text):
            try:
                scenario = _under(scenario, policy)
            except InputError as error:
                raise InputError(
                    f"Policy '{policy.name}' cannot be used with {self.source}: {error}"
                ) from None
        _warn_of_conflicts(scenario.policies)
        return replace(scenario, name=text if self.name == BASELINE else f"{self.name}+{text}")


def member(scenario: Scenario, replicate: int) -> Any:
    """The settings of one replicate, with its set from the ensemble."""
    if scenario.ensemble is None:
        return scenario.settings
    return with_values(scenario.settings, scenario.ensemble.row(replicate))


def phases(scenario: Scenario) -> list[tuple[date, Scenario]]:
    """The first day of each period in which the dated policies stay the same, and what is then in force."""
    dated = [policy for policy in scenario.policies if policy.dated]
    first, last = scenario.settings.first_simulated_date, scenario.settings.last_date
    turns = {policy.start_date for policy in dated} | {
        policy.end_date + timedelta(1) for policy in dated if policy.end_date and policy.end_date < last
    }
    periods = []
    for day in sorted({first} | {day for day in turns if day and first < day <= last}):
        current = scenario
        for policy in dated:
            current = _lay(current, policy.changes) if policy.in_force(day) else current
        periods.append((day, current))
    return periods


def fixed_by(changes: Document, keys: tuple[str, ...]) -> set[str]:
    """The keys to which `changes` gives a value, directly or by replacing what holds them."""
    given = [name.removesuffix(".family") for name, _ in flatten(changes)]
    return {key for key in keys if any(_within(key, name) for name in given)}


def with_inputs(scenario: Scenario) -> Scenario:
    if not isinstance(scenario.settings, HospitalSettings):
        return scenario
    if is_result_folder(source := scenario.settings.admissions.file):
        return replace(scenario, catchments=from_trajectories(scenario.settings, Path(str(source))))
    return replace(scenario, catchments=resolve_catchments(scenario.settings))


def _within(name: str, section: str) -> bool:
    return name == section or name.startswith(f"{section}.")


def _lay(scenario: Any, changes: Document) -> Any:
    old, changes = scenario.settings, with_ward_list(changes)
    # Sections that do not change pass as they are, and are not checked again.
    touched = old.model_dump(include={*changes, "staff"} if "wards" in changes else set(changes))
    settings = validate(type(old), dict(old) | overlay(touched, changes))
    ensemble = scenario.ensemble and scenario.ensemble.without(fixed_by(changes, scenario.ensemble.keys))
    scenario = replace(scenario, settings=settings, ensemble=ensemble)
    same_inputs = not scenario.catchments or input_keys(settings) == input_keys(old)
    return scenario if same_inputs else with_inputs(scenario)


def _under(scenario: Any, policy: Policy) -> Any:
    settings = scenario.settings
    if policy.models and settings.model not in policy.models:
        raise InputError(f"it is written for the {' and '.join(policy.models)} model.")
    if fixed := [name for name in _CALENDAR if name in policy.changes]:
        raise InputError(f"a policy cannot change '{fixed[0]}'; --set changes it for every scenario.")
    changed = _lay(scenario, policy.changes)
    if not policy.dated:
        return replace(changed, policies=(*scenario.policies, policy))
    _check_dates(settings, changed.settings, policy)
    scenario = replace(scenario, policies=(*scenario.policies, policy))
    phases(scenario)
    return scenario


def _check_dates(settings: Settings, changed: Settings, policy: Policy) -> None:
    for name, _ in flatten(policy.changes):
        differs = value_at(settings, name) != value_at(changed, name) or value_at(changed, name) is None
        if differs and not any(_within(name, section) for section in settings.datable):
            raise InputError(f"'{name}' cannot change during a run, so the policy cannot have dates.")
    first, last = settings.first_simulated_date, settings.last_date
    if (policy.start_date or first) > last or (policy.end_date or last) < first:
        raise InputError(f"its dates lie outside the run, {first} to {last}.")


def _warn_of_conflicts(policies: tuple[Policy, ...]) -> None:
    for first, second in combinations(policies, 2):
        start = max(first.start_date or date.min, second.start_date or date.min)
        if first.dated != second.dated or not (first.in_force(start) and second.in_force(start)):
            continue
        later = dict(flatten(second.changes))
        if clashes := [name for name, value in flatten(first.changes) if later.get(name, value) != value]:
            warn(f"'{first.name}' and '{second.name}' both set {', '.join(clashes)}; the second prevails.")
