"""All the cross-checks, on the scenarios of one experiment."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..design import IN_POLICY
from ..ensemble import value_at
from ..origin import changed_keys, key_of
from ..phases import START_DATES, phases
from ..scenario import Scenario
from ..sources.documents import flatten, within
from ..sources.policies import Policy
from .facts import Facts, periods
from .idle_keys import why_idle
from .mismatches import mismatches
from .surprises import surprises

_MUCH_OF_A_WAVE = 0.05


def idle_warnings(keys: Iterable[str], during: Sequence[Facts], where: str = "") -> Iterator[str]:
    """One for each reason, naming all the keys that it silences."""
    by_reason: dict[str, list[str]] = {}
    for name in keys:
        if reason := why_idle(name, during):
            by_reason.setdefault(reason, []).append(name)
    for reason, names in by_reason.items():
        yield f"{', '.join(names)} {'has' if len(names) == 1 else 'have'} no effect{where}: {reason}."


def of_hospital(scenario: Scenario, changed: Iterable[str] = ()) -> Iterator[str]:
    """What does not fit, and what may surprise someone who has `changed` these keys."""
    for facts in periods(scenario):
        if facts.last >= facts.s.start_date:
            yield from mismatches(facts)
            yield from surprises(set(changed), facts)


def of_policy(baseline: Scenario, scenario: Scenario, varied: Sequence[str] = ()) -> Iterator[str]:
    """`scenario` is the baseline under more policies. `varied` are the keys of a sweep."""
    each = [phase for _, phase in phases(scenario)]
    changed = list(
        dict.fromkeys(key for phase in each for key in changed_keys(baseline.settings, phase.settings))
    )
    if not changed and all(phase.ensemble == baseline.ensemble for phase in each) and not varied:
        yield f"'{scenario.name}' changes nothing in {baseline.source}, which has those settings already."
    every = periods(scenario)
    for policy in scenario.policies[len(baseline.policies) :]:
        own = dict.fromkeys(key_of(name) for name, _ in flatten(policy.changes))
        in_force = [facts for facts in every if policy.in_force(facts.first)]
        yield from idle_warnings(
            [name for name in own if any(within(name, each) for each in changed)],
            in_force,
            f" in '{policy.name}'",
        )
        yield from _overridden(baseline, policy, varied)
        yield from _late_start(scenario, policy)
    yield from of_hospital(scenario, changed)


def _overridden(baseline: Scenario, policy: Policy, varied: Sequence[str]) -> Iterator[str]:
    for name, value in flatten(policy.changes):
        yours, advice = (
            value_at(baseline.settings, name),
            f"To vary it in the policy: --vary policy.{name}=...",
        )
        if IN_POLICY + name in varied:
            continue
        if name in varied:
            yield (
                f"'{policy.name}' sets {name} = {value}, so the sweep of it moves only the baseline. {advice}"
            )
        elif key_of(name) in baseline.origin.chosen and _is_lost(yours, value) and "=" not in policy.name:
            yield (
                f"'{policy.name}' sets {name} = {value}, so your {yours} holds only in the baseline. "
                f"To keep yours: --with {policy.name}+{name}={yours}. {advice}"
            )


def _is_lost(yours: Any, value: Any) -> bool:
    """Switching something off, so that a policy can switch it on, is no clash."""
    return bool(yours) and yours != "none" and str(yours) != str(value) and yours != value


def _late_start(scenario: Scenario, policy: Policy) -> Iterator[str]:
    settings = scenario.settings
    for name, gate in START_DATES.items():
        start = value_at(settings, gate)
        given = any(value_at(each.changes, gate) for each in scenario.policies)
        if (
            policy.dated
            or given
            or not (start and value_at(policy.changes, name))
            or start > settings.last_date
        ):
            continue
        wave = scenario.catchments[0].admissions_per_bed[-settings.days :]
        before = max((start - settings.start_date).days, 0)
        if (sum(wave[:before]) / sum(wave) if any(wave) else before / settings.days) > _MUCH_OF_A_WAVE:
            yield (
                f"'{policy.name}' begins on {start}, the scenario's {gate}. To begin sooner, give it dates: "
                f"{policy.name}@{settings.start_date}.."
            )
