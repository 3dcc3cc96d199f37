"""Sentences that go with the tables: how sure they are, and what they come to nationally."""

from collections.abc import Iterator
from typing import Any

from ..results.folder import Folder, experiment_of
from ..results.national import national
from ..results.uncertainty import FEWEST_REPLICATES, REPLICATES_PER_SET, sets_of
from ..scenario.scenario import BASELINE
from ..scenario.sources.documents import DEFAULT_PRESET
from .names import Names
from .wording import interval, number


def with_n(folder: Folder, option: str = "-n") -> str:
    """Beside --precision, -n is only a limit, and raising it may change nothing."""
    return f"{option} in place of --precision" if folder.manifest.get("precision") else option


def kinds_of_uncertainty(folder: Folder) -> dict[str, str]:
    sets, replicates = sets_of(folder), folder.manifest["replicates"]
    needed = max(REPLICATES_PER_SET * sets.count, FEWEST_REPLICATES)
    enough = f"use {with_n(folder, f'-n {needed}')}."
    unknown = (
        "The 95% interval of the expected effect, and the chance that the policy helps, come from "
        f"{min(sets.count, replicates):,} sets of parameters. Every other value is taken as "
        "known, such as how "
        "well a mask, a test or a vaccine works, and so is the model's structure."
    )
    if experiment_of(folder).scenarios[0].origin.assumed:
        unknown = (
            "The 95% interval of the expected effect, and the chance that the policy helps, come from "
            f"{min(sets.count, replicates):,} sets of parameters, in which every value that has a range is "
            "drawn from it. Values without one are taken as known, and so is the model's structure."
        )
    if sets.count == 1:
        unknown = (
            "This is not measured, because the scenario has a single set of parameters. The true effect may "
            "lie well away from these figures: give an [ensemble], or try other models with --across."
        )
    elif replicates < FEWEST_REPLICATES:
        unknown = f"There are too few replicates to measure this: {enough}"
    elif not sets.separable(replicates):
        unknown += f" Not every set ran twice, so luck is left in, and both are rough: {enough}"
    luck = (
        "'One run' holds 95% of single runs, such as one hospital's winter, with luck added to the unknown."
    )
    none = "There is none in this model: a set of parameters has one outcome."
    return {
        "not_known": unknown,
        "luck": luck if sets.by_chance else none,
        "monte_carlo": (
            f"This comes from running only so many replicates. It alone shrinks with more ({with_n(folder)})."
        ),
    }


def route_split(folder: Folder) -> Iterator[str]:
    first = experiment_of(folder).scenarios[0]
    if (
        first.origin.preset == DEFAULT_PRESET
        and first.ensemble
        and "mixing.bay_rate_per_4h" in first.ensemble.keys
    ):
        yield (
            "The split of patient infections among bay mates, other patients and staff is an assumption, "
            "drawn from a wide prior that follows the order in Evans et al. 2021."
        )


def scaled_up(folder: Folder, names: Names) -> Iterator[str]:
    for name, table in national(folder).groupby("scenario", sort=False):
        rows = {row["outcome"]: row for row in table.to_dict("records")}
        patients, staff = rows["patient_infections"], rows["staff_infections"]
        opening = f"If all {staff['beds']:,} beds of {staff['place']} were in hospitals like this one"
        people = f"{_people(patients, 'patients')} and {_people(staff, 'staff')}"
        if staff["measure"] == "averted":
            yield f"{opening}, {names.cited(name)} would spare {people}."
        else:
            under = f", under {names.cited(name)}" * (name != BASELINE)
            yield f"{opening}{under}, {people} would be infected in hospital."


def _people(row: dict[Any, Any], who: str) -> str:
    total, low, high = (float(f"{row[name]:.3g}") for name in ("total", "low", "high"))
    return f"{number(total)} {who}" + f" ({interval(low, high)})" * (low < high)
