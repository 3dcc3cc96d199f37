"""Keys of a trigger, which switches a policy on and off by what the hospital could know at the time."""

from typing import Self

from pydantic import model_validator

from ...errors import InputError, nearest, warn
from .fields import REQUIRED, Count, NonNegative, Section, key

PREVALENCE = "community_prevalence"
COUNTS = ("new_cases", "hospital_onset", "hospital_onset_8plus", "outbreaks")
STOCKS = ("positive_beds", "occupied_beds", "staff_absent", "closed_beds")
SHARE = "_share"  # after a stock: of all beds, or of all staff
SIGNALS = (*COUNTS, *STOCKS, *(name + SHARE for name in STOCKS), PREVALENCE)
_OF_ONE_PATHOGEN = (*COUNTS, "positive_beds", "positive_beds_share", PREVALENCE)  # after its name
# Columns of the results that show the true state, and the nearest thing that a hospital records.
_UNKNOWABLE = {
    "beds": "positive_beds",
    "beds_share": "positive_beds_share",
    "admissions": "new_cases",
    "patient_infections": "hospital_onset",
    "patient_prevalence": "positive_beds_share",
    "staff_infections": "staff_absent",
    "staff_prevalence": "staff_absent_share",
}


def split_signal(name: str) -> tuple[str | None, str]:
    """The pathogen that it is of, if only one, and the signal."""
    owner, _, rest = name.partition("_")
    return (owner, rest) if name not in SIGNALS and rest in _OF_ONE_PATHOGEN else (None, name)


class Trigger(Section):
    above: dict[str, NonNegative] = key(
        REQUIRED, "Signals and their levels; the policy comes on when any is above its level", min_length=1
    )
    delay_days: Count = key(0, "A day's figures are acted on this long after the next morning", le=365)
    off_after_days: Count = key(14, "It goes off once no signal has been above for this long", ge=1, le=3650)
    count_days: Count = key(7, "Counts of cases are summed over this many days", ge=1, le=365)
    leaves_out: tuple[str, ...] = key((), "Pathogens that do not count toward a signal of all pathogens")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, level in self.above.items():
            signal = split_signal(name)[1]
            if signal not in SIGNALS:
                if recorded := _UNKNOWABLE.get(name) or _UNKNOWABLE.get(name.partition("_")[2]):
                    raise ValueError(f"a hospital cannot know '{name}'. It records {recorded}")
                hint = f" Did you mean '{match}'?" if (match := nearest(name, SIGNALS)) else ""
                raise ValueError(f"it cannot watch '{name}'.{hint} The signals are {', '.join(SIGNALS)}")
            if level >= 1 and name.endswith((SHARE, PREVALENCE)):
                raise ValueError(f"{name} is a share, and never above {level:g}. Write 5% as 0.05")
            if 0 < level < 1 and signal in STOCKS:
                raise ValueError(f"{name} is a number of people. For a share, write {name}{SHARE}")
        return self

    def check_pathogens(self, pathogens: tuple[str, ...]) -> None:
        for name in self.above:
            if (owner := split_signal(name)[0]) not in (None, *pathogens):
                raise InputError(
                    f"its trigger watches '{name}', but there is no {owner}, only {', '.join(pathogens)}."
                )
        if not self.can_fire(pathogens):
            warn(f"The trigger can never fire, since it does not count {' or '.join(pathogens)}.")

    def can_fire(self, pathogens: tuple[str, ...]) -> bool:
        counts_some = not set(pathogens) <= set(self.leaves_out)
        return counts_some or any(name not in _OF_ONE_PATHOGEN for name in self.above)

    def __str__(self) -> str:
        summed = f" in {self.count_days} day(s)"
        levels = (
            f"{name} is above {level:g}{summed * (split_signal(name)[1] in COUNTS)}"
            for name, level in self.above.items()
        )
        late = f", known {self.delay_days} day(s) late" * bool(self.delay_days)
        late += f", not counting {' or '.join(self.leaves_out)}" * bool(self.leaves_out)
        return f"when {' or '.join(levels)}{late}, and for {self.off_after_days} day(s) from the last time"
