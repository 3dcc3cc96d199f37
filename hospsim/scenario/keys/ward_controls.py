"""Keys for what is done about one patient, one bay or one ward. Defaults are assumed."""

from .fields import Count, Days, Factor, NonNegative, Probability, Section, Switch, key


class Cases(Section):
    onset_day: Count = key(8, "A case found on this day of the stay or later is of hospital onset", ge=1)
    on_symptoms: Switch = key(
        False, "The ward acts on an inpatient's symptoms, without waiting for the result"
    )
    least_days: Days | None = key(
        None, "A patient is a case this long from their swab; unset, until they leave"
    )
    after_symptoms_days: Days = key(0.0, "And at least until this long after their symptoms end")
    outbreak_gap_days: Days = key(7.0, "An outbreak ends after this long with no new case", le=365)
    precaution_efficacy: Probability = key(
        0.5, "Fall in transmission between staff and a patient under precautions"
    )


class Precautions(Section):
    with_cases: Switch = key(False, "Staff wear an apron, gloves and a mask with every suspect and case")


class Rooms(Section):
    isolate: Switch = key(False, "Suspects and cases queue for single rooms")
    taken_share: Probability = key(0.6, "Of the listed single rooms: taken for other needs")
    wait_hours: NonNegative = key(4.0, "From suspicion to the earliest move", le=8760)
    ward_route_left: Probability = key(0.3, "What reaches the rest of the ward from someone isolated")
    cohort_bays: Switch = key(False, "Cases of one pathogen who find no room share a bay")
    own_staff_share: Probability = key(
        0.7, "Of visits to a cohort bay: by its own staff, who carry nothing out"
    )


class Closures(Section):
    bay_cases: Count = key(0, "A bay closes at this many cases; 0 for never")
    ward_bays: Count = key(0, "A ward closes when this many of its bays and rooms have cases; 0 for never")
    ward_delay_days: Days = key(1.0, "From then to the ward's closing")
    hold_transfers: Switch = key(False, "A ward with cases stops its usual transfers to other wards")
    after_case_days: Days = key(5.0, "A bay is clear at the earliest this long after its last new case")
    after_exposure_days: Days = key(5.0, "And this long after a case last lay in it")


class Air(Section):
    changes_per_hour: Factor = key(2.0, "Air changes by ventilation")
    cleaner_changes_per_hour: Factor = key(0.0, "Added by air cleaners, one in each bay")


class Visitors(Section):
    per_patient_day: Factor = key(0.0, "Visits by people from outside, who have the community's prevalence")
    stay_away_prob: Probability = key(0.5, "A visitor with symptoms does not come")
    allowed_share: Probability = key(1.0, "Share of those visits that is allowed")


class Prophylaxis(Section):
    coverage: Probability = key(0.0, "A bay mate of a case is given an antiviral")
    within_hours: NonNegative = key(48.0, "Only if the case is known this soon after their swab", le=8760)
    course_days: Days = key(10.0, "The length of a course")
    infection_left: Probability = key(0.8, "Multiplies their susceptibility")
    symptoms_left: Probability = key(0.4, "Multiplies their chance of symptoms")
