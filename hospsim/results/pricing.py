"""From what a run used and lost to what it cost."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..scenario.ensemble import value_at
from ..scenario.keys.prices import Prices

POLICY_COST, TOTAL_COST = COSTS = ("policy_cost", "total_cost")
DOSES = "_staff_doses"  # after a pathogen's name


class Item(NamedTuple):
    """Something that is counted and paid for."""

    label: str
    used: NDArray[np.float64]  # in each run
    each: float | None  # None where no price is known
    keys: tuple[str, ...]  # the sums of money in [prices] that it rests on
    control: bool = True  # or else a loss


def can_be_priced(columns: Iterable[str]) -> bool:
    """Community models and older folders do not count what is used."""
    return "extra_bed_days" in columns


def items(summary: pa.Table, prices: Prices) -> list[Item]:
    names = summary.column_names

    def count(*columns: str) -> Any:
        return sum((summary[c].to_numpy() for c in columns if c in names), np.zeros(len(summary)))

    def simple(label: str, used: Any, key: str, control: bool = True) -> Item:
        return Item(label, used, value_at(prices, key), (key,), control)

    laboratory = count("patient_tests", "staff_tests") - count("rapid_tests", "strip_tests")
    cleaner = prices.air_cleaner / prices.air_cleaner_life_years + prices.air_cleaner_upkeep
    room, day_off = (
        prices.new_room / prices.new_room_life_years,
        prices.staff_shift * prices.shifts_per_day_off,
    )
    vaccines = [column.removesuffix(DOSES) for column in names if column.endswith(DOSES)]
    return [
        simple("laboratory test", laboratory, "laboratory_test"),
        simple("rapid test", count("rapid_tests"), "rapid_test"),
        simple("strip test", count("strip_tests"), "strip_test"),
        simple("surgical mask", count("surgical_masks"), "surgical_mask"),
        simple("FFP3 mask", count("ffp3_masks"), "ffp3_mask"),
        simple("visit in apron and gloves", count("gowned_visits"), "gowned_visit"),
        Item(
            "year of an air cleaner",
            count("air_cleaner_years"),
            cleaner,
            ("air_cleaner", "air_cleaner_upkeep"),
        ),
        Item("year of a new single room", count("new_room_years"), room, ("new_room",)),
        simple("course of antivirals", count("antiviral_courses"), "antiviral_course"),
        simple("terminal clean", count("terminal_cleans"), "terminal_clean"),
        *(
            simple(f"dose of {name} vaccine", count(name + DOSES), f"vaccine_dose.{name}")
            for name in vaccines
        ),
        simple("bed-day", count("extra_bed_days", "closed_bed_days"), "bed_day", control=False),
        Item("staff day", count("staff_days_lost"), day_off, ("staff_shift",), control=False),
    ]


def priced(summary: pa.Table, prices: Prices) -> pa.Table:
    """With `policy_cost`, which is what the controls use, and `total_cost`, which adds the losses."""
    if not can_be_priced(summary.column_names):
        return summary
    spent = [(item.control, item.used * (item.each or 0)) for item in items(summary, prices)]
    costs = {
        POLICY_COST: sum(cost for control, cost in spent if control),
        TOTAL_COST: sum(cost for _, cost in spent),
    }
    return pa.table(dict(zip(summary.column_names, summary.columns, strict=True)) | costs)
