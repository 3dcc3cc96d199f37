"""The observed series that each model is fitted to."""

import re
from collections.abc import Mapping, Sequence

from ..names import name_key

Streams = Mapping[str, Sequence[str]]  # by name: the other names that a file may give it

NHS_ONSET = "hospital_onset_8plus"
_NHS_ONSET_DAY = 8
_OTHER_NAMES = {"covid_beds": ("hospital_cases", "covid_occupancy"), "flu_beds": ("influenza_beds",)}


def of_hospital(onset_days: Mapping[str, int]) -> Streams:
    """Given, for each pathogen, the day of a stay from which a case is of hospital onset."""
    first, *others = onset_days
    onset = ("hospital_onset_cases", *[f"{first}_hospital_onset"] * (not others))
    alike = set(onset_days.values()) == {_NHS_ONSET_DAY}
    absence = ("staff_absent_covid", "staff_isolating_covid") * (list(onset_days) == ["covid"])
    return {
        **{f"{name}_beds": _OTHER_NAMES.get(f"{name}_beds", ()) for name in onset_days},
        **({NHS_ONSET: ("hospital_onset", *onset)} if alike else {"hospital_onset": onset, NHS_ONSET: ()}),
        **{f"{name}_hospital_onset": () for name in onset_days if others},
        "staff_absent": (*absence[:1], "staff_absence", *absence[1:]),
        "closed_beds": ("beds_closed",),
        "closed_bed_days": ("beds_closed_empty",),
    }


HOSPITAL = of_hospital({"covid": _NHS_ONSET_DAY})
OF_PRESENT_DAY = of_hospital(dict.fromkeys(("flu", "rsv", "covid", "norovirus"), _NHS_ONSET_DAY))
BRISTOL: Streams = {"covid_beds": ("hospital_cases",), "icu_beds": ("ventilated_beds",)}
TWO_VARIANT: Streams = {
    "admissions": ("covid_admissions",),
    "all_beds": ("covid_beds",),
    "icu_beds": (),
    "deaths_hosp": ("hospital_deaths",),
    "deaths_carehome": ("care_home_deaths", "deaths_carehome_ons"),
    "deaths_comm": ("community_deaths", "deaths_comm_ons"),
    "pillar2_over25_pos": (),
    "pillar2_over25_neg": (),
    "react_pos": (),
    "react_tot": (),
    "variant_delta": (),
    "variant_other": (),
    "n_positive": (),
    "total_samples": (),
}
OF_ANY_MODEL: Streams = {**TWO_VARIANT, "all_beds": (), **BRISTOL, **HOSPITAL}
SEROLOGY_SPLIT = "assay"


def by_name_key(streams: Streams) -> dict[str, str]:
    """The stream that each name stands for: its own first, then its others in their order."""
    return {name_key(alias): name for name, aliases in streams.items() for alias in (name, *aliases)}


def counts_events(stream: str) -> bool:
    """As against a level, such as beds or a share of tests, which a week's row gives as it stands."""
    return re.search("admissions|onset|deaths|dose", stream) is not None


def counts_people_present(stream: str) -> bool:
    """A day with no row is then unknown. Registers of events and of samples leave out their zeros."""
    return re.search("beds|absent|closed", stream) is not None
