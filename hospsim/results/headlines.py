"""The summary columns that each model's results lead with."""

from typing import Any, Literal, NamedTuple


class Headline(NamedTuple):
    column: str
    label: str
    kind: Literal["count", "share", "ratio"] = "count"
    part: bool = False  # of the line above


class Headlines(NamedTuple):
    overview: tuple[Headline, ...]
    averted: tuple[Headline, ...]  # what a policy should lower; costs are counted against the first
    costs: tuple[Headline, ...] = ()
    burdens: tuple[Headline, ...] = ()  # what else infections bring
    money: tuple[Headline, ...] = ()
    by_pathogen: tuple[Headline, ...] = ()  # `averted`, where there are several

    @property
    def leading(self) -> tuple[Headline, ...]:
        """`averted` as it is shown: the parts come before a total that the largest of them would swamp."""
        return tuple(sorted(self.averted, key=lambda line: not line.part))

    @property
    def foremost(self) -> tuple[Headline, ...]:
        """The two outcomes by which policies are ranked and drawn."""
        return self.leading[:2]


INFECTIONS = "hospital_infections"
# Columns that are sums of the summary's own.
TOTALS = {
    INFECTIONS: ("patient_infections", "staff_infections"),
    "tests": ("patient_tests", "staff_tests"),
    "all_staff_infections": ("staff_infections", "staff_community_infections"),
    "bed_days": ("extra_bed_days", "closed_bed_days"),
}

_COMMUNITY = (
    Headline("covid_admissions", "COVID admissions"),
    Headline("deaths", "Deaths"),
    Headline("infections", "Infections"),
)
_SINCE_VACCINATION = (
    Headline("admissions_since_vaccination", "Admissions since vaccination began"),
    Headline("deaths_since_vaccination", "Deaths since vaccination began"),
)

HEADLINES = {
    "hospital": Headlines(
        overview=(
            Headline("patient_infections", "Patients infected in hospital"),
            Headline("patient_from_bay", "by a bay mate", part=True),
            Headline("patient_indirect", "by another patient", part=True),
            Headline("patient_from_staff", "by staff", part=True),
            Headline("staff_infections", "Staff infected in hospital"),
            Headline("staff_from_patient", "by a patient", part=True),
            Headline("staff_from_staff", "by a colleague", part=True),
            Headline("staff_community_infections", "Staff infected outside"),
            Headline("peak_staff_absent_share", "Peak staff absence", "share"),
            Headline("peak_covid_beds", "Peak COVID beds"),
            Headline("r_effective", "Share of all infections caught here", "share"),
        ),
        averted=(
            Headline(INFECTIONS, "Both together"),
            Headline("patient_infections", "Patients infected", part=True),
            Headline("staff_infections", "Staff infected", part=True),
        ),
        costs=(
            Headline("staff_days_lost", "Staff days lost"),
            Headline("tests", "Tests used"),
            Headline("precaution_days", "Days under precautions"),
        ),
        burdens=(
            Headline("hospital_onset", "Recorded hospital onset"),
            Headline("deaths", "Deaths with infection"),
            Headline("bed_days", "Bed-days lost"),
            Headline("extra_bed_days", "to longer stays", part=True),
            Headline("closed_bed_days", "closed and empty", part=True),
        ),
        money=(Headline("policy_cost", "Cost of controls"), Headline("total_cost", "Total cost")),
    ),
    "bristol": Headlines(
        overview=(
            *_COMMUNITY,
            Headline("january_peak_beds", "Peak beds in January 2021"),
            Headline("reopening_peak_beds", "Peak beds after reopening"),
            Headline("reopening_peak_share", "as a share of the baseline's January", "share", part=True),
        ),
        averted=(*_COMMUNITY, Headline("reopening_peak_beds", "Peak beds after reopening")),
    ),
    "two-variant": Headlines(
        overview=(
            *_COMMUNITY,
            *_SINCE_VACCINATION,
            Headline("peak_covid_beds", "Peak COVID beds"),
            Headline("peak_icu_beds", "in intensive care", part=True),
        ),
        averted=(
            *_SINCE_VACCINATION,
            Headline("infections_since_vaccination", "Infections since vaccination began"),
        ),
    ),
}

_RECORDED = (
    Headline("hospital_onset", "Recorded hospital onset"),
    Headline("outbreaks", "Ward outbreaks"),
    Headline("deaths", "Deaths with infection"),
    Headline("bed_days", "Bed-days lost"),
    Headline("staff_days_lost", "Staff days lost"),
)


def pathogens_in(settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each one's sections, from stored settings. Those from before there were pathogens have COVID-19."""
    return {settings.get("pathogens", ["covid"])[0]: settings, **settings.get("others", {})}


def called(sections: dict[str, Any]) -> str:
    return sections["disease"].get("name", "COVID")


def hospital_headlines(settings: dict[str, Any]) -> Headlines:
    """With the routes, the pathogens and the records that these stored settings have."""
    usual, each = HEADLINES["hospital"], pathogens_in(settings)
    visitors = any(own["community"].get("visit_infection_prob") for own in each.values())
    surfaces = any(own.get("environment", {}).get("rate_per_4h") for own in each.values())
    after = {
        "patient_from_staff": [
            *[Headline("patient_from_visitor", "by a visitor", part=True)] * visitors,
            *[Headline("patient_from_environment", "from surfaces", part=True)] * surfaces,
        ],
        "staff_from_staff": [Headline("staff_from_environment", "from surfaces", part=True)] * surfaces,
        "staff_community_infections": _RECORDED * any("extra_days" in own["stays"] for own in each.values()),
    }
    peaks = [Headline(f"peak_{name}_beds", f"Peak {called(own)} beds") for name, own in each.items()]
    overview = [
        shown
        for line in usual.overview
        for shown in (peaks if line.column == "peak_covid_beds" else [line, *after.get(line.column, ())])
    ]
    by_pathogen = tuple(
        Headline(f"{name}_{column}", f"{label}, {called(own)}")
        for column, label in (("patient_infections", "Patients"), ("staff_infections", "Staff"))
        for name, own in each.items()
        if len(each) > 1
    )
    return usual._replace(overview=(*overview, *by_pathogen), by_pathogen=by_pathogen)
