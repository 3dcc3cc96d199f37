"""Everything that an experiment's user is warned of, given before any work and stored with the result."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..errors import InputError, collecting, warn
from ..results.manifest import Experiment
from ..results.repricing import PREFIX
from ..scenario.cross_checks import review
from ..scenario.cross_checks.facts import periods
from ..scenario.cross_checks.fitted import of_chains
from ..scenario.cross_checks.idle_keys import why_idle
from ..scenario.design import IN_POLICY, Design
from ..scenario.origin import key_of
from ..scenario.scenario import Scenario, check_policy
from .designs import points_to_check


def reviewed(experiment: Experiment, baseline: Scenario, given: Sequence[str] = ()) -> Experiment:
    """`given` are the warnings so far that no scenario holds. A design's bad values are refused here."""
    design = experiment.design
    _check_prices(experiment)
    found = list(_of_design(experiment, design) if design else _of_scenarios(baseline, experiment.scenarios))
    for name, other in experiment.across:
        found += [f"In {name}: {text}" for text in ([other] if isinstance(other, str) else other.warnings)]
    held = [text for each in experiment.scenarios for text in each.origin.all_warnings]
    new = [text for text in dict.fromkeys(found) if text not in held]
    for text in new:
        warn(text)
    return replace(experiment, warnings=tuple(dict.fromkeys([*held, *given, *new])))


def _check_prices(experiment: Experiment) -> None:
    """One set of prices holds throughout, so that a difference in cost is a difference in what is used."""
    varied = experiment.design.keys if experiment.design else ()
    if name := next((key for key in varied if key.startswith(IN_POLICY + PREFIX)), ""):
        raise InputError(f"A policy cannot have prices of its own. Vary {name.removeprefix(IN_POLICY)}.")
    for scenario in experiment.scenarios:
        if own := [policy.name for policy in scenario.policies if "prices" in policy.changes]:
            raise InputError(
                f"Policy '{own[0]}' sets prices, which must be the same with and without it. "
                "Give them in the scenario, or with --set prices.KEY=VALUE."
            )
        if drawn := [
            k for k in (scenario.ensemble.keys if scenario.ensemble else ()) if k.startswith(PREFIX)
        ]:
            raise InputError(f"Prices are fixed, so the ensemble cannot draw {drawn[0]}. Sweep it instead.")


def _of_scenarios(baseline: Scenario, scenarios: Sequence[Scenario]) -> Iterator[str]:
    yield from review.idle_warnings(baseline.origin.chosen, [p for each in scenarios for p in periods(each)])
    yield from _of_each(baseline, scenarios)


def _of_each(baseline: Scenario, scenarios: Sequence[Scenario], varied: Sequence[str] = ()) -> Iterator[str]:
    yield from of_chains(baseline.settings)
    yield from review.of_start(baseline)
    for scenario in scenarios:
        if len(scenario.policies) > len(baseline.policies):
            yield from review.of_policy(baseline, scenario, varied)
        else:
            yield from review.of_baseline(scenario, varied)


def _at(experiment: Experiment, design: Design, point: int) -> list[Scenario]:
    try:
        scenarios = experiment.scenarios_at(point)
        if any(name.startswith(IN_POLICY) for name in design.keys):
            for policy in (policy for each in scenarios[1:] for policy in each.policies):
                check_policy(scenarios[0], policy)
    except InputError as error:
        raise InputError(
            f"{f'Row {point + 1} of the design: ' * (design.method == 'table')}{error}"
        ) from None
    return scenarios


def _of_design(experiment: Experiment, design: Design) -> Iterator[str]:
    """A key is idle only if it is at every point. Of warnings that differ only in numbers, one is given."""
    if len(experiment.scenarios) == 1 and (
        name := next((k for k in design.keys if k.startswith(IN_POLICY)), "")
    ):
        raise InputError(f"{name} varies a key inside the policies, so name one with --with.")
    varied = [key_of(name.removeprefix(IN_POLICY)) for name in design.keys if ".trigger." not in name]
    idle, kinds = list(dict.fromkeys([*experiment.scenarios[0].origin.chosen, *varied])), dict[str, str]()
    for point in points_to_check(design):
        with collecting(quiet=True) as found:
            scenarios = _at(experiment, design, point)
            every = [facts for each in scenarios for facts in periods(each)]
            idle = [name for name in idle if why_idle(name, every)]
            found += [text for each in scenarios for text in each.origin.all_warnings]
            found += _of_each(scenarios[0], scenarios, design.keys)
        for text in found:
            kinds.setdefault(re.sub(r"(?<![\w-])\d[\d,.-]*", "", text), text)
    yield from review.idle_warnings(idle, every)
    yield from kinds.values()
