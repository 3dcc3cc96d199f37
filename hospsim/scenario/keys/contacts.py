"""Keys for who meets whom: a section for each contact kernel."""

from .fields import REQUIRED, Count, Factor, NonNegative, Positive, Probability, Section, key


class Mixing(Section):
    bay_rate_per_4h: Probability = key(REQUIRED, "Hazard to a patient from each infectious bay mate (bP2P)")
    ward_rate_per_4h: Probability = key(0.0, "From each infectious patient on the ward")
    indirect_rate_per_4h: Probability = key(
        REQUIRED, "From each infectious patient in the hospital (bP2P_hosp)"
    )
    staff_to_patient_per_visit: Probability = key(REQUIRED, "Hazard of a visit by infectious staff (bH2P)")
    patient_to_staff_per_visit: Probability = key(
        REQUIRED, "Hazard of a visit to an infectious patient (bP2H)"
    )
    staff_to_staff_per_contact: Probability = key(
        REQUIRED, "Hazard of meeting an infectious colleague (bH2H)"
    )
    visits_received_per_day: NonNegative = key(REQUIRED, "Visits that a patient has from staff")
    visits_made_per_shift: NonNegative = key(REQUIRED, "Visits that a member of staff makes to patients")
    colleagues_met_per_4h: NonNegative = key(REQUIRED, "Contacts of a member of staff with others on shift")


class Network(Section):
    bay_rate_per_4h: Probability = key(REQUIRED, "Hazard from an infectious bay mate")
    ward_rate_per_4h: Probability = key(REQUIRED, "From an infectious patient on the ward list")
    staff_patient_rate_per_4h: Probability = key(REQUIRED, "Between a patient and listed staff, either way")
    staff_rate_per_4h: Probability = key(REQUIRED, "From an infectious colleague on the list")
    ward_contacts: Count = key(REQUIRED, "Other beds of the ward on a bed's list", le=200)
    ward_staff_per_patient: Count = key(REQUIRED, "Ward-based staff on a bed's list, over all shifts", le=200)
    roaming_staff_per_patient: Count = key(REQUIRED, "Roaming staff on a bed's list, over all shifts", le=200)
    colleagues: Count = key(REQUIRED, "Staff of the same shift, and team or roaming pool, on a list", le=200)


class Rounds(Section):
    reproduction_number: Factor = key(REQUIRED, "R of the wild type, in a course with symptoms")
    contact_rate: Positive = key(REQUIRED, "R x infectiousness / this is the probability for each contact")
    nurse_interval_minutes: Count = key(REQUIRED, "Between nurses' rounds", ge=1)
    doctor_interval_minutes: Count = key(REQUIRED, "Between doctors' rounds", ge=1)
    visit_minutes: Count = key(REQUIRED, "Each member of staff sees one patient in this time", ge=1)
    meeting_interval_minutes: Count = key(REQUIRED, "Between meetings of two staff in a ward's common room")
