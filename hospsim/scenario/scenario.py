"""A scenario: checked settings, the input series that they name, and any policies."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import combinations
from typing import Any, Self

from ..errors import InputError, collecting, warn
from .catchments import Catchment, input_keys, resolve_catchments
from .drawing import Columns, drawing, drawn_from, fixing, given_keys
from .ensemble import Ensemble, value_at, with_set
from .history import history_keys, history_needed
from .keys.checking import validate
from .keys.hospital import HospitalSettings
from .keys.pathogen import OTHERS, bare
from .keys.settings import Settings
from .keys.trigger import Trigger
from .means import check_means
from .named_waves import with_calendar
from .on_wards import check_on_wards, placed
from .origin import HEAD_COUNTS, Origin, changed_keys, follow, key_of
from .sources.documents import Document, flatten, nest, overlay, within
from .sources.named_policies import NamedPolicy, listed_policies, parts_of
from .sources.pathogens import addressed
from .sources.policies import Policy
from .sources.ranges import take_ranges
from .sources.ward_lists import with_ward_list

BASELINE = "baseline"
MAX_TRIGGERS = 4  # Rules are built for each combination of them.
_CALENDAR = ("model", "days", "warmup_days", "history_days", "pathogens")
_OTHER_PASTS = ("vaccination", "variant")


@dataclass(frozen=True)
class Scenario:
    """A hospital or a community with its wave, checked and ready to run. `hospsim.load` makes one.

    A scenario never changes: its methods return copies. Its other members are internal.

    Attributes:
        source: The name of the preset or file that it came from.
        settings: Every key, as in `scenario.settings.staff.count`. A key that replicates draw from the
            ensemble stands here at its median. Policies are part of the settings, unless they have dates or a
            trigger.
        name: What the results call it: "baseline", or the names of its policies joined by +.
    """

    source: str
    settings: Any = field(repr=False)  # the model's own kind of Settings
    catchments: tuple[Catchment, ...] = field(default=(), repr=False)
    ensemble: Ensemble | None = field(default=None, repr=False)
    policies: tuple[Policy, ...] = field(default=(), repr=False)
    name: str = BASELINE
    origin: Origin = field(default_factory=Origin, repr=False)
    past: "Scenario | None" = field(default=None, repr=False)  # as it was before its policies, if it differs

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with other values for some keys. Its policies prevail over them.

        Args:
            changes: Keys and their values, such as `{"staff.count": 4000}`.

        Returns:
            The changed scenario.
        """
        nested = with_calendar(nest(changes))
        scenario = _chosen(self, nested)
        scenario = replace(scenario, past=self.past and _chosen(self.past, nested), policies=())
        for policy in self.policies:
            scenario = under(scenario, policy)
        return scenario

    def with_policy(
        self, text: str | os.PathLike[str] | Mapping[str, Any] | NamedPolicy, not_before: date | None = None
    ) -> Self:
        """A copy under a policy, which then holds in every run of it, a comparison's baseline included.

        Args:
            text: A shipped policy's name, a file, several joined by +, or a dictionary such as
                `{"Name": {"dotted.key": value}}`. All the entries of a dictionary apply together.
            not_before: The first day on which the policy may be in force.

        Returns:
            The scenario under the policy.
        """
        scenario, given = self, listed_policies(text)
        with collecting() as found:
            for policy in (part for each in given for part in parts_of(each)):
                if not_before and (policy.start_date or date.min) < not_before:
                    if policy.start_date:
                        warn(f"'{policy.name}' cannot begin in the past, so it begins on {not_before}.")
                    policy = validate(Policy, dict(policy) | {"start_date": not_before})
                try:
                    check_policy(scenario, policy)
                except InputError as error:
                    raise InputError(
                        f"Policy '{policy.name}' cannot be used with {self.source}: {error}"
                    ) from None
                scenario = under(scenario, policy)
            _warn_of_conflicts(scenario.policies)
        name = "+".join([*[self.name] * (self.name != BASELINE), *map(str, given)]) or BASELINE
        return replace(
            scenario,
            name=name,
            origin=scenario.origin.noting(found, changed_keys(self.settings, scenario.settings)),
        )


def history_days(scenario: Scenario) -> int:
    """Those simulated before the warm-up."""
    if not (scenario.catchments and isinstance(scenario.settings, HospitalSettings)):
        return 0
    return len(scenario.catchments[0].prevalence) - scenario.settings.simulated_days


def member(scenario: Scenario, replicate: int) -> Any:
    """The settings of one replicate, with its set from the ensemble."""
    if scenario.ensemble is None:
        return scenario.settings
    return with_set(scenario.settings, scenario.ensemble, replicate)


def with_inputs(scenario: Scenario, history: int | None = None) -> Scenario:
    if not isinstance(scenario.settings, HospitalSettings):
        return scenario
    with collecting() as found:
        catchments = resolve_catchments(scenario.settings, history)
    origin = scenario.origin.model_copy(update={"wave_warnings": tuple(found)})
    return replace(scenario, catchments=catchments, origin=origin)


def following(scenario: Any, old: Settings, given: list[str], held: tuple[str, ...] = ()) -> Any:
    """With the values that were left unset brought into line with those `given`."""
    changes, ensemble, inherited = follow(
        scenario.origin.inherited, given, old, scenario.settings, scenario.ensemble, held
    )
    return replace(
        scenario,
        settings=_overlaid(scenario.settings, nest(changes)) if changes else scenario.settings,
        ensemble=ensemble,
        origin=scenario.origin.model_copy(update={"inherited": inherited}),
    )


def _overlaid(old: Settings, changes: Document) -> Settings:
    changes = addressed(changes, old.pathogen_names)
    # Sections that do not change pass as they are, and are not checked again.
    touched: dict[str, Any] = dict.fromkeys([*changes, "staff"] if "wards" in changes else changes, True)
    if OTHERS in changes:
        touched[OTHERS] = {name: set(sections) for name, sections in changes[OTHERS].items()}
    new = overlay(old.model_dump(include=touched), changes)
    if OTHERS in changes:
        new[OTHERS] = {name: vars(own) | new[OTHERS][name] for name, own in vars(old)[OTHERS].items()}
    return validate(type(old), vars(old) | new)


def _set(scenario: Any, changes: Document, columns: Columns) -> Any:
    changes, pathogens = with_ward_list(changes), scenario.settings.pathogen_names
    if pathogens and changes.get("pathogens", list(pathogens)) != list(pathogens):
        raise InputError("pathogens are chosen as a scenario is loaded: in its file, or with --set.")
    settings = _overlaid(scenario.settings, changes)
    if "on_wards" in changes or "wards" in changes:
        check_on_wards(settings)
    ensemble = drawing(fixing(scenario.ensemble, given_keys(changes), pathogens), columns, pathogens)
    for extreme in (min, max) if columns else ():
        check_on_wards(_overlaid(settings, nest({name: extreme(each) for name, each in columns.items()})))
    return replace(scenario, settings=settings, ensemble=ensemble)


def _chosen(scenario: Any, changes: Document) -> Any:
    """The user's own changes, which may make it another hospital with another history."""
    changes, ranges = take_ranges(changes)
    old, given = scenario.settings, [name for name, _ in flatten(changes)]
    with collecting() as found:
        scenario = following(_set(scenario, changes, drawn_from(ranges)), old, given)
    scenario = replace(scenario, origin=scenario.origin.noting(found, map(key_of, given)))
    if scenario.catchments and input_keys(scenario.settings) != input_keys(old):
        return with_inputs(scenario)
    if scenario.catchments and history_keys(scenario.settings) != history_keys(old):
        # The series hold the whole wave already, so its file need not be there any more.
        missing = history_needed(scenario.settings, date.max) - history_days(scenario)
        return replace(
            scenario, catchments=tuple(each.begun_earlier(missing) for each in scenario.catchments)
        )
    return scenario


def imposed(scenario: Any, policy: Policy, changes: Document) -> Any:
    """These of a policy's changes. The hospital keeps its staff, sets and history, so runs stay paired."""
    given = [name for name, _ in flatten(changes)]
    ranges = {name: each for name, each in policy.ranges.items() if name in given and scenario.ensemble}
    columns: Columns = drawn_from(ranges)
    if policy.only_wards and changes:
        changes, columns = placed(policy, changes, columns)
    changed = following(_set(scenario, changes, columns), scenario.settings, given, held=HEAD_COUNTS)
    same = not scenario.catchments or input_keys(changed.settings) == input_keys(scenario.settings)
    return changed if same else with_inputs(changed, history_days(scenario))


def _is_datable(settings: Settings, name: str) -> bool:
    return any(within(bare(name), section) for section in settings.datable)


def lasting(settings: Settings, changes: Document) -> Document:
    """The changes that hold in the history too: they describe another hospital, vaccine or virus."""
    if "contacts" in changes:  # It needs its section, whenever that would begin.
        return changes
    return nest(
        {
            name: value
            for name, value in flatten(changes)
            if bare(name).startswith(_OTHER_PASTS) or not _is_datable(settings, name)
        }
    )


def _undatable(old: Settings, new: Settings, changes: Document) -> list[str]:
    return [
        name
        for name, _ in flatten(changes)
        if (value_at(old, name) != value_at(new, name) or value_at(new, name) is None)
        and not _is_datable(old, name)
    ]


def under(scenario: Any, policy: Policy) -> Any:
    """A policy begins with the run, but for what is `lasting` in it."""
    changed, past = scenario, scenario.past
    if not policy.switched:
        changed, earlier = (
            imposed(scenario, policy, policy.changes),
            lasting(scenario.settings, policy.changes),
        )
        if scenario.settings.keeps_baseline:
            past = past or replace(scenario, policies=())
        elif past or (scenario.catchments and earlier != policy.changes):
            past = imposed(past or replace(scenario, catchments=(), policies=()), policy, earlier)
    return replace(changed, past=past, policies=(*scenario.policies, policy))


def check_policy(scenario: Scenario, policy: Policy) -> None:
    settings = scenario.settings
    if policy.models and settings.model not in policy.models:
        raise InputError(f"it is written for the {' and '.join(policy.models)} model.")
    if fixed := [name for name in _CALENDAR if name in policy.changes]:
        raise InputError(f"a policy cannot change '{fixed[0]}'; --set changes it for every scenario.")
    if policy.dated and not policy.changes:
        raise InputError("it has a date, and changes nothing. To date a policy, write POLICY@FROM..TO.")
    if policy.trigger:
        _check_trigger(scenario, policy, policy.trigger)
    with collecting(quiet=True):
        changed = imposed(scenario, policy, policy.changes).settings
    check_means(changed, policy)
    if not policy.switched:
        return
    if fixed := _undatable(settings, changed, policy.changes):
        how = "a trigger" if policy.trigger else "dates"
        raise InputError(f"'{fixed[0]}' cannot change during a run, so the policy cannot have {how}.")
    first, last = settings.first_simulated_date, settings.last_date
    if (policy.start_date or first) > last or (policy.end_date or last) < first:
        raise InputError(f"its dates lie outside the run, {settings.start_date} to {last}.")


def _check_trigger(scenario: Scenario, policy: Policy, trigger: Trigger) -> None:
    if not isinstance(scenario.settings, HospitalSettings):
        raise InputError("only a hospital has what a trigger watches. Give the policy dates instead.")
    if not policy.changes:
        raise InputError("it has a trigger, and changes nothing. Write 'POLICY@SIGNAL>LEVEL'.")
    if any(within(bare(name), "vaccination") for name, _ in flatten(policy.changes)):
        raise InputError("doses are planned ahead, so vaccination cannot have a trigger.")
    trigger.check_pathogens(scenario.settings.pathogens)
    if sum(each.trigger is not None for each in scenario.policies) >= MAX_TRIGGERS:
        raise InputError(f"a scenario may have at most {MAX_TRIGGERS} policies with triggers.")


def _warn_of_conflicts(policies: tuple[Policy, ...]) -> None:
    for first, second in combinations(policies, 2):
        start = max(first.start_date or date.min, second.start_date or date.min)
        later = dict(flatten(second.changes))
        clashes = [name for name, value in flatten(first.changes) if later.get(name, value) != value]
        if first.only_wards != second.only_wards:
            continue
        if not (clashes and first.in_force(start) and second.in_force(start)):
            continue
        both = f"'{first.name}' and '{second.name}' both set {', '.join(clashes)}"
        if first.switched == second.switched:
            warn(f"{both}; the second prevails.")
        elif first.trigger:
            warn(f"{both}; while it is triggered the first prevails. To change that, use one policy file.")
        elif first.dated:
            warn(f"{both}; between its dates the first prevails. To change that: {second.name}{first.period}")
