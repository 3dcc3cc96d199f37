"""The periods of a run in which the same policies are in force."""

from collections.abc import Collection
from datetime import date, timedelta

from .keys.pathogen import split_key
from .scenario import Scenario, history_days, imposed, lasting
from .sources.documents import Document, flatten, nest, overlay
from .sources.policies import Policy

# By the key that switches regular tests on: the key that says when they begin.
START_DATES = {
    "screening.interval_days": "screening.start_date",
    "testing.repeat_interval_days": "testing.repeat_start_date",
}


def triggered(scenario: Scenario) -> list[Policy]:
    pathogens = scenario.settings.pathogen_names
    return [policy for policy in scenario.policies if policy.trigger and policy.trigger.can_fire(pathogens)]


def phases(scenario: Scenario, fired: Collection[Policy] = ()) -> list[tuple[date, Scenario]]:
    """The first day of each period, the history included, and what is then in force.

    The periods are the same whichever policies' triggers have `fired`.
    """
    dated = [policy for policy in scenario.policies if policy.switched]
    begins, last = scenario.settings.first_simulated_date, scenario.settings.last_date
    first = begins - timedelta(history_days(scenario))
    starts = [policy.start_date or begins for policy in dated]
    ends = [policy.end_date + timedelta(1) for policy in dated if policy.end_date and policy.end_date < last]
    periods = []
    for day in sorted({first, *starts, *ends, begins if scenario.past else first}):
        current = scenario.past if scenario.past and day < begins else scenario
        for policy, start in zip(dated, starts, strict=True):
            if policy.in_force(day) and (not policy.trigger or (policy in fired and start <= day)):
                changes = _from(start, policy) if start <= day else lasting(scenario.settings, policy.changes)
                current = imposed(current, policy, changes)
        periods += [(day, current)] if first <= day <= last else []
    return periods


def possible_firings(scenario: Scenario) -> list[list[Policy]]:
    """Every set of triggers that may be on at once: none, the first, the second, both, and so on."""
    policies = triggered(scenario)
    return [
        [policy for place, policy in enumerate(policies) if bits >> place & 1]
        for bits in range(1 << len(policies))
    ]


def _from(start: date, policy: Policy) -> Document:
    """Regular tests that a dated policy brings in begin with it, not on the scenario's own date."""
    given = (split_key(name) for name, _ in flatten(policy.changes))
    starts = {
        ".".join(filter(None, [owner, START_DATES[name]])): start
        for owner, name in given
        if name in START_DATES
    }
    return overlay(nest(starts), policy.changes)
