"""What a result rests on."""

from collections.abc import Iterator

from ..results.folder import Folder, experiment_of
from ..scenario.ensemble import value_at
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.named_waves import is_seasonal
from ..scenario.origin import SIZED
from ..scenario.scenario import Scenario, history_days
from ..scenario.sources.documents import flatten, within
from ..scenario.sources.policies import Policy
from . import forecast
from .names import PlainNames
from .wording import listed

_MOST_KEYS = 12
_PRESENT_DAY = (
    "Most values of the viruses and of the controls are assumed, or recalled and not checked; their files "
    "say which. The rates of transmission were fitted to ranges from the literature, not to your hospital."
)
_LIMITS = {
    "hospital": (
        "Unless they were fitted to your own series, the rates of transmission are those of a published "
        "hospital. Trust the differences between policies more than the absolute numbers."
    ),
    "bristol": "Immunity does not wane, and runs differ only in their parameters.",
    "two-variant": "Contact follows the fitted history, and does not respond to the epidemic's size.",
}


def assumptions(folder: Folder, names: PlainNames) -> list[str]:
    if "scenarios" not in folder.manifest:
        return forecast.ASSUMPTIONS if folder.manifest["kind"] == "forecast" else []
    scenarios = experiment_of(folder).scenarios
    first = scenarios[0]
    policies = {policy.name: policy for scenario in scenarios for policy in scenario.policies}
    found = [*_setting(first, names), what_ranges_cover(first, names), main_limit(first)]
    return found + [_policy(policy, names) for policy in policies.values()]


def main_limit(scenario: Scenario) -> str:
    return _PRESENT_DAY if is_seasonal(scenario.settings) else _LIMITS[scenario.settings.model]


def _policy(policy: Policy, names: PlainNames) -> str:
    changes = "; ".join(
        names.change(key, value) + _range(policy, key) for key, value in flatten(policy.changes)
    )
    dates = f", from {policy.start_date or 'the start'} to {policy.end_date or 'the end'}" * policy.dated
    dates += f", {names.trigger(policy.trigger)}" if policy.trigger else ""
    dates += f", on {listed(list(policy.only_wards))}" if policy.only_wards else ""
    name = f"{policy.title} ({policy.name})" if policy.title else policy.name
    return f"{name}{dates}: {f'{policy.description}. ' * bool(policy.description)}It sets {changes}."


def _range(policy: Policy, key: str) -> str:
    return " (drawn from {:g} to {:g})".format(*policy.ranges[key][::2]) if key in policy.ranges else ""


def _setting(scenario: Scenario, names: PlainNames) -> Iterator[str]:
    settings = scenario.settings
    if settings.description:
        yield f"The model: {settings.description}."
    if isinstance(settings, HospitalSettings):
        yield (
            f"The hospital has {settings.bed_count:,} beds on {settings.ward_count:,} wards, "
            f"and {settings.staff_count:,} staff."
        )
        if days := history_days(scenario):
            before = days + settings.warmup_days
            yield f"The {before:,} days before the run are simulated too, so that it starts as they leave it."
        if followed := _followed(scenario, names):
            yield f"These were left unset, and follow the hospital's size: {'; '.join(followed)}."
        for own, wave in zip(settings.each_pathogen, scenario.catchments[0].each, strict=True):
            if own.admissions.file and (wave.from_file or not settings.others):
                yield f"Admissions for {own.disease.name} come from {own.admissions.file}."


def _followed(scenario: Scenario, names: PlainNames) -> list[str]:
    resized = any(within(name, "wards") for name in scenario.origin.chosen)
    keys = [name for name in SIZED if name in scenario.origin.inherited and resized]
    return [names.change(key, value_at(scenario.settings, key)) for key in keys]


def what_ranges_cover(scenario: Scenario, names: PlainNames | None = None) -> str:
    """With `names`, it lists the keys that are drawn, if they are few."""
    covered = ["chance"] * scenario.settings.by_chance
    if scenario.ensemble:
        keys = scenario.ensemble.keys
        drawn = f" ({'; '.join(map(names.key, keys))})" if names and len(keys) <= _MOST_KEYS else ""
        assumed = sum(key in scenario.origin.assumed for key in scenario.ensemble.keys)
        ranged = f" and of {assumed} values drawn from their ranges" * bool(assumed)
        covered.append(f"{len(scenario.ensemble.rows):,} sets of fitted parameters{ranged}{drawn}")
    if len(scenario.catchments) > 1:
        covered.append(f"{len(scenario.catchments):,} waves of admissions")
    return (
        f"The ranges reflect {' and '.join(covered) or 'nothing'}, and not errors in the model's structure."
    )
