"""The observed series that each model is fitted to."""

import re
from collections.abc import Mapping, Sequence

from ..names import name_key

Streams = Mapping[str, Sequence[str]]  # by name: the other names that a file may give it

HOSPITAL: Streams = {
    "covid_beds": ("hospital_cases", "covid_occupancy"),
    "hospital_onset_8plus": ("hospital_onset", "hospital_onset_cases"),
    "staff_absent": ("staff_absent_covid", "staff_absence", "staff_isolating_covid"),
}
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
    return re.search("beds|absent", stream) is not None
