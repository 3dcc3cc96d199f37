"""Influenza: its criteria, and two studies."""

from collections.abc import Iterator

from ...scenario.scenario import BASELINE
from ..checks import Check, Trial, last_day_share, mean, ratio, ratio_of_ratios
from . import logs
from .targets import LOGGED, REPLICATES, beds_of, criteria_checks, criteria_runs, generation_time

_TWO_BED_BAYS = {
    "wards": [{"count": 36, "bays": 7, "beds_per_bay": 2, "single_rooms": 14}],
    "beds.separate_cases": False,
}


def checks(trial: Trial) -> Iterator[Check]:
    yield from criteria_checks("flu", criteria_runs(trial, "flu"))
    yield generation_time(trial, "flu", 3.0, (2.2, 3.6))
    hard = trial.summaries("flu", (), REPLICATES, {"season": "hard"})[BASELINE]
    yield Check(
        "peak share of beds in a hard winter",
        0.06,
        "NHS England; Trusts' quartiles",
        mean(hard["peak_flu_beds"] / beds_of("flu")),
        (0.05, 0.13),
        style=".1%",
        last_day_share=last_day_share(hard, "peak_flu_beds"),
    )
    more = "vaccination.staff_share=0.44"
    runs = trial.summaries("flu", (more,), 2 * REPLICATES, {"vaccination.staff_share": 0.2})
    estimate = ratio(runs[more]["hospital_onset"], runs[BASELINE]["hospital_onset"])
    # The trial counted other pneumonia too, and its effect is too large for this cause.
    yield Check(
        "cases with 44% of staff vaccinated, over 20%",
        0.4,
        "Riphagen-Dalhuisen et al. 2013",
        estimate,
        (0.4, 1),
        style=".2f",
    )
    (rooms,) = trial.from_events("flu", (), LOGGED, _TWO_BED_BAYS, logs.by_room)
    yield Check(
        "risk in a double room, over a single",
        2.67,
        "Munier-Marion et al. 2016; recalled",
        ratio_of_ratios(rooms),
        (1.05, 6.76),
        style=".2f",
    )
