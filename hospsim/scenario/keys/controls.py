"""Keys for what a hospital does about infection: vaccines, tests, isolation and protection."""

from datetime import date
from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from .building import MAX_AGE
from .distributions import Logistic
from .fields import REQUIRED, Count, Days, Factor, NonNegative, Probability, Section, Switch, key

AssayName = Literal["pcr", "lateral_flow", "perfect"]


class AgeBand(Logistic):
    from_age: Count = key(REQUIRED, "The band runs from this age to the next band's", le=MAX_AGE)


class Vaccination(Section):
    start_date: date | None = key(None, "Day 0 of the coverage curves; unset, nobody is vaccinated")
    uptake: Factor = key(1.0, "Multiplies the number of first doses given each day")
    staff: Logistic | None = key(None, "Share of staff with a first dose")
    patients: tuple[AgeBand, ...] = key(
        (), "Share of other admissions with a first dose, by age", max_length=MAX_AGE
    )
    staff_share: Probability = key(0.0, "Staff who were vaccinated before the run, whatever the curves say")
    patient_share: Probability = key(0.0, "The same of other admissions")
    second_dose_days: Days = key(84.0, "From the first dose to the second")
    protection_delay_days: Days = key(0.0, "From a dose to its effect")
    efficacy_one_dose: Probability = key(0.0, "Fall in susceptibility")
    efficacy_two_doses: Probability | None = key(None, "The same after the second dose; unset, as after one")
    patient_efficacy: Probability | None = key(None, "In place of those two, for patients")
    infectiousness: Factor = key(1.0, "Of the vaccinated, relative to others")

    @property
    def efficacies(self) -> tuple[float, float]:
        one, two = self.efficacy_one_dose, self.efficacy_two_doses
        return one, one if two is None else two


class Assay(Section):
    sensitivity: Probability = key(REQUIRED, "An infectious person tests positive; multiplies the curve")
    specificity: Probability = key(REQUIRED, "Anyone else tests negative")
    curve: tuple[tuple[Days, Probability], ...] = key(
        (), "Points [days since infection, factor], joined by lines"
    )
    hold_peak: Switch = key(False, "The curve stays at its peak once there")
    positive_after_recovery_days: Days = key(0.0, "It finds an infection for this long after infectiousness")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(later <= earlier for (earlier, _), (later, _) in pairwise(self.curve)):
            raise ValueError("the days of curve must increase")
        return self


class RapidTest(Section):
    """A molecular test whose result is there before a bed is chosen."""

    admission_prob: Probability = key(0.0, "An arrival with symptoms has one")
    relative_sensitivity: Probability = key(0.95, "Against the PCR's (Dinnes et al. 2021, recalled)")
    specificity: Probability = key(0.995, "Anyone else tests negative (assumed)")


class Testing(Section):
    panel: str = key("", "Pathogens of one panel are tested for together, on one swab")
    symptoms_confirm: Switch = key(False, "Symptoms alone make a patient a known case")
    admission_symptomatic_prob: Probability = key(0.0, "PCR on admission with symptoms, whatever their cause")
    admission_other_prob: Probability = key(0.0, "PCR on admission without; also the least chance with")
    symptoms_prob_per_4h: Probability = key(0.0, "PCR of an inpatient with symptoms who is not a known case")
    new_symptoms_prob: Probability = key(0.0, "The same, once, as the symptoms begin")
    outbreak_prob: Probability = key(0.0, "That chance on a ward with an outbreak, if it is higher")
    retest_prob_per_4h: Probability = key(0.0, "One more PCR of any inpatient, within the window")
    retest_from_days: Days = key(5.0, "From admission to that window")
    retest_window_days: Days = key(2.0, "Its length")
    repeat_interval_days: Days = key(0.0, "Between routine PCRs of inpatients not known positive; 0 for none")
    repeat_from_days: Days = key(7.0, "From admission to the first of them")
    repeat_start_date: date | None = key(None, "None is taken before this day; unset, from the start")
    repeat_prob: Probability = key(1.0, "A routine swab that is due is taken")
    result_delay_hours: NonNegative = key(
        0.0, "From a patient's swab to its result; staff have theirs at once"
    )


class Screening(Section):
    interval_days: Days = key(0.0, "Between tests of each member of staff, in whole ticks; 0 for none")
    start_date: date | None = key(None, "First day; unset, from the start")
    test: AssayName = key("pcr", "Test used; a perfect one finds everyone infectious and nobody else")
    compliance: Probability = key(1.0, "Share of staff who take part")
    staggered: Switch = key(False, "Tests are spread over the interval, not all at its start")


class Tracing(Section):
    window_days: Days = key(0.0, "Contacts of staff who isolate are traced this far back; 0 for none", le=60)
    test: AssayName = key("pcr", "Test used")
    test_after_days: Days = key(5.0, "From the last contact to the test; precautions are taken meanwhile")
    precaution_efficacy: Probability | None = key(
        None, "Fall in transmission while a contact takes precautions; 0 for none; unset, as ppe.efficacy"
    )
    asymptomatic_index: Switch = key(False, "Positives who will never have symptoms are traced too")


class Isolation(Section):
    symptoms_prob_per_4h: Probability = key(0.0, "Staff who get symptoms decide to isolate")
    goes_off_prob: Probability = key(1.0, "Share of staff with symptoms who would ever do so")
    goes_off_after_days: Days = key(0.0, "From symptoms to the earliest that they do")
    sick_leave_prob: Probability = key(
        0.0, "Share of staff with symptoms who go off promptly, whatever the above"
    )
    sick_leave_hours: NonNegative = key(12.0, "They go at any time within this long")
    symptoms_days: Days = key(REQUIRED, "Off work on symptoms alone")
    after_symptoms_days: Days | None = key(None, "And at least until this long after the symptoms end")
    true_positive_days: Days = key(REQUIRED, "Off work after a true positive")
    false_positive_days: Days = key(REQUIRED, "Off work after a false positive")
    return_recovered: Literal["always", "after-test", "never"] = key(
        "never", "Whose infection is cut short: all who isolate for one, or those who tested positive"
    )
    recovered_after_days: Days | None = key(
        None,
        "Theirs ends at most this long after they are found, at work or not; unset, 7 for 'always' "
        "(Pham et al. 2021) and 10 for 'after-test' (Pople et al. 2022)",
    )
    ignore_asymptomatic_after_days: Days | None = key(
        None, "Nothing follows a positive test of someone asymptomatic who was infected this long before"
    )


class Masks(Section):
    adherence_with_patients: Probability = key(
        0.0, "Share of contact with patients in which staff are masked"
    )
    adherence_with_staff: Probability = key(0.0, "The same with colleagues, outside break rooms")
    efficacy_from_wearer: Probability = key(0.60, "Fall in transmission from a wearer (Whiteley et al. 2025)")
    efficacy_to_wearer: Probability = key(0.45, "Fall in transmission to a wearer (Whiteley et al. 2025)")
    break_room_share: Probability = key(
        0.25, "Contact between staff that is never masked (Whiteley et al. 2025)"
    )
    ffp3: Switch = key(
        False, "FFP3 respirators are worn with suspects and cases, and in place of any other mask"
    )
    ffp3_from_wearer: Probability = key(0.8, "Their fall in transmission from a wearer (assumed)")
    ffp3_to_wearer: Probability = key(0.85, "And to a wearer (assumed)")


class Ppe(Section):
    wards: Literal["none", "covid", "all"] = key(
        "none", "Where staff wear it with patients; red wards are COVID wards"
    )
    efficacy: Probability = key(0.9, "Fall in transmission either way (Pham et al. 2021)")
