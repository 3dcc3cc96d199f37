"""What things cost. Prices act only on the counts that a run leaves, and never on the run."""

from typing import Annotated, Any

from pydantic import Field, field_validator

from .fields import Positive, Probability, Section, key

Money = Annotated[float, Field(strict=True, ge=0, le=1e15)]
DEFAULT_CURRENCY = "GBP"
_DOSES = {"flu": 19.94, "covid": 60.0, "rsv": 150.0}


def _sourced(default: Any, unit: str, basis: str, **limits: Any) -> Any:
    """`basis` has the mark ([a] assumed, [c] checked, [r] recalled), the plausible range and the source."""
    return key(default, f"{unit}. {basis}", **limits)


class Prices(Section):
    """The defaults are in pounds, at about 2024 prices unless dated."""

    currency: str = key(
        DEFAULT_CURRENCY,
        "The name shown with sums of money; nothing is converted",
        min_length=1,
        max_length=12,
    )
    bed_day: Money = _sourced(
        400.0,
        "A day of extra stay, or of a closed and empty bed",
        "[a] 345 to 900, from the costs of 2020-21 in DHSC written answers 2023",
    )
    staff_shift: Money = _sourced(200.0, "A shift lost to absence", "[a] 130 to 400")
    shifts_per_day_off: Probability = _sourced(0.6, "Shifts lost in a calendar day off", "[a] 0.45 to 0.7")
    laboratory_test: Money = _sourced(30.0, "A laboratory PCR", "[a] 15 to 60")
    rapid_test: Money = _sourced(45.0, "A rapid molecular test", "[a] 30 to 90")
    strip_test: Money = _sourced(5.0, "An antigen strip", "[a] 2 to 10")
    surgical_mask: Money = _sourced(0.1, "A surgical mask", "[a] 0.03 to 0.3")
    ffp3_mask: Money = _sourced(2.0, "An FFP3 respirator", "[a] 1 to 4")
    gowned_visit: Money = _sourced(0.2, "An apron and gloves for one visit", "[a] 0.1 to 0.5")
    air_cleaner: Money = _sourced(1500.0, "Buying a HEPA unit", "[a] 500 to 5,000")
    air_cleaner_life_years: Positive = _sourced(5.0, "Years over which that is spread", "[a]")
    air_cleaner_upkeep: Money = _sourced(300.0, "Running a HEPA unit for a year", "[a] 100 to 600")
    new_room: Money = _sourced(211_401.0, "Building a single room", "[c] Hansard 2008, at 2008 prices")
    new_room_life_years: Positive = _sourced(30.0, "Years over which that is spread", "[a] 20 to 60")
    antiviral_course: Money = _sourced(15.0, "A course of oseltamivir", "[r] BNF 2023")
    terminal_clean: Money = _sourced(150.0, "A terminal clean of a bay", "[a] 50 to 400")
    vaccine_dose: dict[str, Money] = _sourced(
        _DOSES,
        "A dose for a member of staff, by the pathogen's name",
        "flu: 9.94 [c] Kohli 2021, and 10 to give it [a] 5 to 15; covid: [a] 25 to 100; rsv: [a] 50 to 180",
    )

    @field_validator("vaccine_dose")
    @classmethod
    def _keep_other_doses(cls, given: dict[str, float]) -> dict[str, float]:
        return _DOSES | given
