"""What goes on in a hospital during one period of a run, as far as its settings tell."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from ..catchments import Catchment
from ..keys.hospital import HospitalSettings
from ..on_wards import by_ward
from ..phases import phases, possible_firings
from ..scenario import Scenario
from ..teams import teams_of


@dataclass(frozen=True)
class Facts:
    s: HospitalSettings
    catchments: tuple[Catchment, ...]
    first: date
    last: date
    whole: HospitalSettings  # `s` has only one of its pathogens

    def begun(self, start: date | None) -> bool:
        return start is None or start <= self.last

    def has_ward(self, *kinds: str) -> bool:
        return any(ward.kind in kinds for ward in self.s.wards)

    @cached_property
    def has_wave(self) -> bool:
        return any(any(catchment.admissions_per_bed) for catchment in self.catchments)

    @property
    def admits_cases(self) -> bool:
        return self.has_wave and self.s.admissions.scale > 0

    @property
    def follows_admissions(self) -> bool:
        return self.s.community.prevalence_per_admission + self.s.community.infections_per_admission > 0

    @property
    def has_prevalence(self) -> bool:
        community = self.s.community
        follows_wave = self.follows_admissions and self.admits_cases
        return community.prevalence > 0 or follows_wave or any(self.catchments[0].prevalence)

    @property
    def prevalence_matters(self) -> bool:
        return (
            self.s.admissions.infected_per_prevalence > 0
            or self.s.community.staff_scale > 0
            or self.has_visits
        )

    @property
    def has_visits(self) -> bool:
        """That could infect."""
        visitors = self.s.visitors
        return visitors.per_patient_day * visitors.allowed_share * self.s.community.visit_infection_prob > 0

    @property
    def imports(self) -> bool:
        """Some other admissions arrive infected."""
        admissions = self.s.admissions
        with_wave = admissions.exposed_prob_per_covid_admission > 0 and self.admits_cases
        return with_wave or (admissions.infected_per_prevalence > 0 and self.has_prevalence)

    @property
    def has_red_wards(self) -> bool:
        return self.s.has_cohort_wards or self.has_ward("covid-ward", "covid-icu")

    @property
    def forms_cohort_bays(self) -> bool:
        return self.s.rooms.cohort_bays and self.s.beds.separate_cases and self.s.has_bays

    @property
    def closes(self) -> bool:
        return bool(self.s.closures.ward_bays or (self.s.closures.bay_cases and self.s.has_bays))

    @property
    def acts_on_cases(self) -> bool:
        s = self.s
        on_the_spot = s.precautions.with_cases or s.masks.ffp3 or s.prophylaxis.coverage > 0 or self.closes
        moved = s.beds.separate_cases and (self.has_red_wards or s.isolates or self.forms_cohort_bays)
        return on_the_spot or moved

    @property
    def has_patient_routes(self) -> bool:
        return self.s.contacts != "rounds"

    @property
    def has_icu(self) -> bool:
        """That patients are sent to by need."""
        return self.s.beds.allocation == "random" and self.has_ward("icu", "covid-icu")

    @property
    def severity_matters(self) -> bool:
        s = self.s
        own_course = s.stays.severe_days or s.disease.severe_recovery_days
        return bool(own_course) or s.stays.redrawn_at_onset == "severe" or self.has_icu

    @property
    def has_severe(self) -> bool:
        listed = any(severe for catchment in self.catchments for severe, _ in catchment.cases)
        return (
            self.s.disease.severe_prob > 0
            or listed
            or (self.s.admissions.severe_prob > 0 and self.admits_cases)
        )

    @property
    def readmits(self) -> bool:
        return self.s.patients.follow_up_days > 0 and self.s.patients.readmission_prob > 0

    @property
    def has_variant(self) -> bool:
        return self.s.variant.share != 0

    @property
    def has_doses(self) -> bool:
        given = self.s.vaccination
        return self.follows_curves or given.staff_share + given.patient_share > 0

    @property
    def follows_curves(self) -> bool:
        given = self.s.vaccination
        return bool(given.start_date and self.begun(given.start_date) and (given.staff or given.patients))

    @property
    def vaccinates(self) -> bool:
        given = self.s.vaccination
        return (self.follows_curves and given.uptake > 0) or given.staff_share + given.patient_share > 0

    @property
    def vaccine_acts(self) -> bool:
        given = self.s.vaccination
        return any((*given.efficacies, given.patient_efficacy)) or given.infectiousness != 1

    @property
    def gives_second_doses(self) -> bool:
        given = self.s.vaccination
        wait = timedelta(given.second_dose_days + given.protection_delay_days)
        beforehand = given.staff_share + given.patient_share > 0
        return beforehand or bool(given.start_date and self.last - given.start_date >= wait)

    @property
    def repeats_swabs(self) -> bool:
        testing = self.s.testing
        return testing.repeat_interval_days * testing.repeat_prob > 0 and self.begun(
            testing.repeat_start_date
        )

    @property
    def sends_swabs(self) -> bool:
        """To the laboratory."""
        testing = self.s.testing
        for_symptoms = (
            testing.symptoms_prob_per_4h + testing.new_symptoms_prob > 0 and not testing.symptoms_confirm
        )
        chances = (
            testing.admission_symptomatic_prob,
            testing.admission_other_prob,
            testing.retest_prob_per_4h,
        )
        return any(chances) or for_symptoms or self.repeats_swabs

    @property
    def arrive_undiagnosed(self) -> bool:
        """Some arrive with symptoms that only a test explains."""
        admissions = self.s.admissions
        unaware = self.imports and admissions.infection_age == "window"
        return not self.s.testing.symptoms_confirm or admissions.covid_like_prob > 0 or unaware

    @property
    def swabs(self) -> bool:
        """Of patients, other than as contacts."""
        return self.sends_swabs or (self.s.rapid_test.admission_prob > 0 and self.arrive_undiagnosed)

    @property
    def has_lookalikes(self) -> bool:
        """Patients whose symptoms have another cause."""
        return self.s.admissions.covid_like_prob > 0 or bool(self.whole.others)

    @property
    def finds_cases(self) -> bool:
        return self.swabs or self.traces or self.s.testing.symptoms_confirm

    @property
    def finds_cases_in_beds(self) -> bool:
        """A rapid test finds them before they have one."""
        return self.sends_swabs or self.traces or self.s.testing.symptoms_confirm

    @property
    def screens(self) -> bool:
        screening = self.s.screening
        return screening.interval_days * screening.compliance > 0 and self.begun(screening.start_date)

    @property
    def traces(self) -> bool:
        return self.s.tracing.window_days > 0

    @property
    def takes_precautions(self) -> bool:
        return self.traces and self.s.tracing.test_after_days > 0

    @property
    def staff_assays(self) -> set[str]:
        return {*[self.s.screening.test] * self.screens, *[self.s.tracing.test] * self.traces}

    @property
    def assays(self) -> set[str]:
        return self.staff_assays | {*["pcr"] * self.swabs}

    @property
    def goes_off(self) -> bool:
        """Of staff, for their symptoms."""
        given = self.s.isolation
        return given.symptoms_prob_per_4h * given.goes_off_prob + given.sick_leave_prob > 0

    @property
    def finds_false_positives(self) -> bool:
        return any(name != "perfect" and getattr(self.s, name).specificity < 1 for name in self.staff_assays)

    @property
    def wears_masks(self) -> bool:
        """With everyone, and not only as a precaution."""
        return self.s.masks.adherence_with_patients + self.s.masks.adherence_with_staff > 0

    @property
    def wears_ppe(self) -> bool:
        return self.s.ppe.wards == "all" or (self.s.ppe.wards == "covid" and self.has_red_wards)

    @cached_property
    def spent_by_onset(self) -> float:
        """The share of the generation time's density that comes before symptoms; 0 without one."""
        disease, grid = self.s.disease, (np.arange(32) + 0.5) / 32
        if disease.generation_days is None:
            return 0
        onsets = disease.latent_days.quantiles(grid)[:, None] + disease.presymptomatic_days.quantiles(grid)
        return float((disease.generation_days.quantiles(grid) < onsets[..., None]).mean())

    @cached_property
    def has_roaming_staff(self) -> bool:
        return bool(teams_of(self.s)[:, 1].any())


def _distinct_wards(settings: HospitalSettings) -> list[HospitalSettings]:
    return list({id(each): each for each in by_ward(settings)}.values()) if settings.on_wards else [settings]


def periods(scenario: Scenario) -> list[Facts]:
    """For each pathogen, kind of ward and set of triggers that may be on. A community model has none."""
    if not isinstance(scenario.settings, HospitalSettings):
        return []
    found = []
    for fired in possible_firings(scenario):
        firsts, each = zip(*phases(scenario, fired), strict=True)
        lasts = [*(first - timedelta(1) for first in firsts[1:]), scenario.settings.last_date]
        found += [
            Facts(own, tuple(c.each[number] for c in scenario.catchments), first, last, whole)
            for phase, first, last in zip(each, firsts, lasts, strict=True)
            for whole in _distinct_wards(phase.settings)
            for number, own in enumerate(whole.each_pathogen)
        ]
    return found
