"""The routes with no named infector: surfaces, visitors and the community."""


def expose_to_surfaces(h, pathogen):
    given = pathogen.settings.environment
    rate = pathogen.settings.disease.transmissibility * given.rate_per_4h * 6 / h.per_day
    for ward in h.building.wards if rate else ():
        patients, staff = (
            ward.patients,
            [each for each in h.at_work(ward.posts) if each.place.role != "roaming"],
        )
        for person in patients + staff:
            if person.hosts[pathogen].stage == "symptomatic":
                shed = person.hosts[pathogen].shedding / h.per_day
                ward.loads[pathogen] += shed * (1 if person.staff else h.leak(person))
                if not person.staff:
                    person.place.bay.loads[pathogen] += shed
        shared = given.ward_share * ward.loads[pathogen]
        for patient in patients:
            load = patient.place.bay.loads[pathogen] + shared
            patient.hosts[pathogen].meet(rate * load, "patient_from_environment")
        for person in staff:
            person.hosts[pathogen].meet(rate * shared * given.staff_exposure, "staff_from_environment")
        for place in (ward, *ward.bays):
            place.loads[pathogen] *= 0.5 ** (1 / h.per_day / given.half_life_days)


def expose_to_visitors(h, pathogen):
    settings, given = pathogen.settings, pathogen.settings.visitors
    if h.tick % h.per_day != h.per_day // 2 or not given.per_patient_day:
        return
    come = 1 - given.stay_away_prob * (1 - settings.disease.staff_asymptomatic_prob)
    hazard = settings.disease.transmissibility * settings.community.visit_infection_prob
    hazard *= given.per_patient_day * pathogen.prevalence * come
    for patient in h.patients:
        allowed = pathogen.on(patient.place.ward, "visitors").allowed_share
        patient.hosts[pathogen].meet(hazard * allowed, "patient_from_visitor")


def expose_outside(h, pathogen):
    given, shifts, shift = pathogen.settings.community, h.settings.shifts, h.shift
    if given.staff_at_midnight and h.tick % h.per_day:
        return
    hazard = given.staff_scale * pathogen.prevalence / given.infectious_days
    hazard *= pathogen.settings.disease.transmissibility
    hazard /= 1 if given.staff_at_midnight else h.per_day * (shifts - 1) / shifts
    for person in h.staff:
        if not person.away and (given.staff_at_midnight or person.place.shift != shift):
            person.hosts[pathogen].meet(hazard, "staff_community_infections")
