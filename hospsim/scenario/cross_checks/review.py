"""All the cross-checks, on the scenarios of one experiment."""

import json
import shlex
import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ...errors import InputError
from ..design import IN_POLICY
from ..ensemble import value_at
from ..keys.pathogen import bare
from ..keys.trigger import COUNTS, PREVALENCE, SHARE, Trigger, split_signal
from ..origin import changed_keys, key_of
from ..phases import START_DATES, phases, possible_firings
from ..scenario import Scenario
from ..sources.documents import flatten, preset_text, within
from ..sources.policies import Policy, read_policies
from .facts import Facts, periods
from .fitted import of_overlay
from .idle_keys import why_idle
from .mismatches import mismatches
from .surprises import surprises
from .ward_needs import IDLE_BY_VALUE

_MUCH_OF_A_WAVE = 0.05


def idle_warnings(keys: Iterable[str], during: Sequence[Facts], where: str = "") -> Iterator[str]:
    """One for each reason, naming all the keys that it silences."""
    by_reason: dict[str, list[str]] = {}
    for name in keys:
        if reason := why_idle(name, during):
            by_reason.setdefault(reason, []).append(name)
    for reason, names in by_reason.items():
        yield f"{', '.join(names)} {'has' if len(names) == 1 else 'have'} no effect{where}: {reason}."


def _counted(scenario: Scenario) -> list[Facts]:
    return [facts for facts in periods(scenario) if facts.last >= facts.s.start_date]


def of_baseline(scenario: Scenario, varied: Sequence[str] = ()) -> Iterator[str]:
    """What does not fit, and what may surprise. `varied` are the keys of a sweep."""
    changed = {key_of(bare(name.removeprefix(IN_POLICY))) for name in varied}
    for facts in _counted(scenario):
        yield from mismatches(facts)
        yield from surprises(changed, facts)
    for policy in scenario.policies:
        for name in (name for name, _ in flatten(policy.changes) if name in varied):
            yield (
                f"'{policy.name}' is part of this scenario and sets {name}, so it overrides "
                "the sweep of that."
            )


def of_policy(baseline: Scenario, scenario: Scenario, varied: Sequence[str] = ()) -> Iterator[str]:
    """`scenario` is the baseline under more policies."""
    pairs = list(_side_by_side(baseline, scenario))
    changed = {key for old, new in pairs for key in changed_keys(old.settings, new.settings)}
    if not changed and all(old.ensemble == new.ensemble for old, new in pairs) and not varied:
        yield f"'{scenario.name}' changes nothing in {baseline.source}, which has those settings already."
    counted = _counted(scenario)
    for policy in scenario.policies[len(baseline.policies) :]:
        given = (name for name, _ in flatten(policy.changes) if IN_POLICY + name not in varied)
        own = [
            name
            for name in dict.fromkeys(map(key_of, given))
            if policy.only_wards or any(within(bare(name), key) for key in changed)
            if bare(name) not in IDLE_BY_VALUE or why_idle(name, _counted(baseline))
        ]
        in_force = [facts for facts in counted if policy.in_force(facts.first)]
        yield from idle_warnings(own, in_force, f" in '{policy.name}'")
        yield from _overridden(baseline, scenario, policy, varied)
        yield from _late_start(baseline, scenario, policy)
        yield from _silent_signals(policy, in_force)
        yield from of_overlay(baseline.settings, policy) if changed else ()
    known = {text for facts in _counted(baseline) for text in mismatches(facts)}
    for facts in counted:
        yield from (text if text in known else f"With {scenario.name}: {text}" for text in mismatches(facts))
        yield from surprises(changed, facts)
    before, after = (getattr(one.settings, "bed_count", 0) for one in (baseline, scenario))
    if before != after:
        yield (
            f"'{scenario.name}' changes the number of beds from {before:,} to {after:,}. Admissions that "
            "are given per bed, or that fill the hospital, change with it, so the counts of infections are "
            "not of the same patients. To compare like with like, keep the number of beds."
        )


def _side_by_side(baseline: Scenario, scenario: Scenario) -> Iterator[tuple[Scenario, Scenario]]:
    """What is in force in both at once. The baseline may have dated or triggered policies of its own."""
    for fired in possible_firings(scenario):
        before = phases(baseline, fired)
        for day, phase in phases(scenario, fired):
            yield next((each for first, each in reversed(before) if first <= day), before[0][1]), phase


def _overridden(
    baseline: Scenario, scenario: Scenario, policy: Policy, varied: Sequence[str]
) -> Iterator[str]:
    for name, value in flatten(policy.changes):
        yours, advice = (
            value_at(baseline.settings, name),
            f"To vary it in the policy: --vary policy.{name}=...",
        )
        last = [
            each
            for each in scenario.policies
            if each.switched == policy.switched and name in dict(flatten(each.changes))
        ][-1]
        if IN_POLICY + name in varied or last is not policy:
            continue
        if name in varied:
            yield (
                f"'{policy.name}' sets {name} = {value}, so the sweep of it moves only the baseline. {advice}"
            )
        elif (
            key_of(name) in baseline.origin.chosen
            and _is_lost(yours, value)
            and "=" not in policy.name.partition("+")[0]
        ):
            if name == "wards" or not _can_be_typed(policy):
                yield f"'{policy.name}' sets {name} in place of yours. To keep yours, take that key out."
                continue
            value, yours = (json.dumps(x) if isinstance(x, list | tuple) else x for x in (value, yours))
            keeping = shlex.quote(f"{policy.name}+{name}={yours}{policy.period}")
            how = "set it in a policy file with that trigger" if policy.trigger else f"--with {keeping}"
            yield (
                f"'{policy.name}' sets {name} = {value} in place of your {yours}. "
                f"To keep yours: {how}. {advice}"
            )


def _can_be_typed(policy: Policy) -> bool:
    """One that came from a dictionary has a name that --with would not know."""
    try:
        return bool(read_policies(policy.name))
    except InputError:
        return False


def _is_lost(yours: Any, value: Any) -> bool:
    """Switching something off, so that a policy can switch it on, is no clash."""
    return bool(yours) and yours != "none" and str(yours) != str(value) and yours != value


# What a signal needs before it can rise above zero.
_SIGNAL_NEEDS: dict[tuple[str, ...], tuple[Callable[[Facts], object], str]] = {
    ("positive_beds", *COUNTS): (lambda f: f.finds_cases, "no patient is tested or confirmed"),
    ("closed_beds",): (lambda f: f.closes, "no bay or ward is ever closed"),
    (PREVALENCE,): (lambda f: f.has_prevalence, "the community has no prevalence"),
}


def _silent_signals(policy: Policy, during: Sequence[Facts]) -> Iterator[str]:
    if not (trigger := policy.trigger):
        return
    if trigger.count_days != Trigger.model_fields["count_days"].default and not any(
        split_signal(name)[1] in COUNTS for name in trigger.above
    ):
        yield f"trigger.count_days has no effect in '{policy.name}': it watches no count of cases."
    for name in trigger.above:
        owner, signal = split_signal(name)
        own = [facts for facts in during if owner in (None, *facts.s.pathogens)]
        for signals, (met, otherwise) in _SIGNAL_NEEDS.items():
            if signal.removesuffix(SHARE) in signals and not any(map(met, own)):
                yield f"{name} cannot trigger '{policy.name}': {otherwise}."


def _late_start(baseline: Scenario, scenario: Scenario, policy: Policy) -> Iterator[str]:
    settings = scenario.settings
    for name, gate in START_DATES.items():
        start = value_at(settings, gate)
        given = policy.switched or any(value_at(each.changes, gate) for each in scenario.policies)
        if given or not (start and value_at(policy.changes, name)):
            continue
        wave = scenario.catchments[0].admissions_per_bed[-settings.days :]
        before = max((start - settings.start_date).days, 0)
        if (sum(wave[:before]) / sum(wave) if any(wave) else before / settings.days) > _MUCH_OF_A_WAVE:
            instead = ", and takes the place of its own tests" * bool(value_at(baseline.settings, name))
            yield (
                f"'{policy.name}' begins on {start}, the scenario's {gate}{instead}. To begin sooner, give "
                f"it dates: {policy.name}@{settings.start_date}.."
            )


def of_start(scenario: Scenario) -> Iterator[str]:
    if scenario.settings.model != "bristol" or scenario.origin.preset == "none":
        return
    fitted = tomllib.loads(preset_text(scenario.origin.preset)).get("start_date")
    if fitted and fitted != scenario.settings.start_date:
        yield (
            "This model's epidemic begins on start_date with a few cases, and it was fitted to begin on "
            f"{fitted}. From {scenario.settings.start_date} it is another epidemic, with none of that "
            "history. To study a later period, keep start_date and read those days from the daily table."
        )
