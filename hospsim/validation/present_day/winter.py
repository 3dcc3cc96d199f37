"""All four viruses at once: each still meets its criteria, though it was fitted alone."""

from collections.abc import Iterator

from ...inference.hospital.criteria import shipped_criteria
from ...scenario.scenario import BASELINE
from ..checks import Check, Trial, mean, ratio
from .targets import REPLICATES, beds_of

_PATHOGENS = ("flu", "rsv", "covid", "norovirus")
_STAFF = 8000


def checks(trial: Trial) -> Iterator[Check]:
    runs = trial.summaries("winter", (), REPLICATES)[BASELINE]
    for name in _PATHOGENS:
        own = runs.filter(regex=f"^{name}_").rename(columns=lambda column: column.partition("_")[2])
        own["all_staff_infections"] = own["staff_infections"] + own["staff_community_infections"]
        for each in shipped_criteria(name).criteria:
            if set(each.labels) <= set(own):
                estimate = ratio(*each.parts(own, beds_of("winter")))
                yield Check(
                    f"{name}: {each.name}",
                    each.observed,
                    each.source,
                    estimate,
                    (each.low, each.high),
                    True,
                    ".3f",
                )
    off = mean(runs["staff_days_lost"] / _STAFF)
    yield Check(
        "days off for each member of staff",
        None,
        "Foulkes et al. 2025, for all causes",
        off,
        (0, 1.9),
        style=".2f",
    )
