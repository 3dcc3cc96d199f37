"""What masks, PPE, precautions and clean air leave of a contact's hazard."""


def protection(pathogen, source, target, route):
    world, settings = pathogen.world, pathogen.settings
    careful = [person for person in (source, target) if world.tick < person.precautions_until]
    care = settings.tracing.precaution_efficacy or settings.ppe.efficacy
    if source.staff and target.staff:
        return _between_staff(pathogen, source.place.ward) * (1 - care * bool(careful))
    left = (1 - care) ** sum(
        not each.staff and not world.building.is_red(each.place.ward) for each in careful
    )
    if not source.staff and not target.staff:
        apart = world.leak(source) if route == "patient_indirect" else 1
        return left * apart * _air(pathogen, source.place.ward)
    patient = target if source.staff else source
    in_ppe = world.wears_ppe(patient.place.ward)
    worn = max(settings.ppe.efficacy * in_ppe, care * any(each.staff for each in careful))
    return left * (1 - worn) * _with_patient(pathogen, patient, "from" if source.staff else "to")


def _air(pathogen, ward):
    air = pathogen.on(ward, "air")
    removed = air.cleaner_changes_per_hour / (air.changes_per_hour + 1 + air.cleaner_changes_per_hour)
    return 1 - pathogen.settings.disease.airborne_share * removed


def _efficacy(pathogen, way, ffp3):
    kind = "ffp3" if ffp3 else "efficacy"
    return getattr(pathogen.settings.masks, f"{kind}_{way}_wearer") * pathogen.settings.disease.mask_effect


def _between_staff(pathogen, ward):
    masks, masked = pathogen.on(ward, "masks"), 1
    for way in ("from", "to"):
        masked *= 1 - _efficacy(pathogen, way, masks.ffp3) * masks.adherence_with_staff
    return masks.break_room_share + (1 - masks.break_room_share) * masked


def _with_patient(pathogen, patient, way):
    masks, settings = pathogen.on(patient.place.ward, "masks"), pathogen.settings
    efficacy = _efficacy(pathogen, way, masks.ffp3)
    with_everyone = 1 - efficacy * masks.adherence_with_patients
    if patient.cohort == "general":
        return with_everyone
    if not settings.precautions.with_cases:
        return 1 - efficacy if masks.ffp3 else with_everyone
    upgrade = (1 - efficacy) / (1 - _efficacy(pathogen, way, False))
    return min(with_everyone, (1 - settings.cases.precaution_efficacy) * upgrade)
