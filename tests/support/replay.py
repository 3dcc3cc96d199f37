"""Follow a replicate's events one by one, checking that each was possible, and count them by day."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import pandas as pd

_COUNTED = {
    ("admission", "covid"): "covid_admissions",
    ("admission", "other"): "other_admissions",
    ("admission", "readmission"): "readmissions",
    ("turned_away", "other"): "other_turned_away",
    ("turned_away", "covid"): "covid_turned_away",
    ("turned_away", "readmission"): "covid_turned_away",
    ("misplaced", None): "misplaced",
    ("discharge", None): "discharges",
    ("test", "positive"): "positive_tests",
}
ROUTES = [
    *("patient_from_bay", "patient_indirect", "patient_from_staff"),
    *("staff_from_patient", "staff_from_staff", "staff_from_community"),
]
REBUILT = [
    *dict.fromkeys(_COUNTED.values()),
    *ROUTES,
    *("covid_deaths", "other_deaths", "patient_tests", "staff_tests", "replacement_staff", "new_cases"),
    *("occupied_beds", "staff_absent", "covid_beds", "patient_prevalence", "staff_prevalence"),
    "positive_beds",
]


@dataclass
class _Person:
    at: object = None  # their latest event with a place
    stage: str = "susceptible"
    infected_tick: int | None = None
    symptoms: bool = False


class Replay:
    def __init__(self, settings, history_days):
        self.first_day = -settings.warmup_days - history_days
        self.settings, self.people, self.counts = settings, defaultdict(_Person), defaultdict(Counter)
        self.beds, self.absent, self.covid, self.hired = {}, set(), set(), 0
        self.staff, self.infected, self.positive = set(), set(), set()

    def daily(self, events):
        rows = events.astype(object).where(events.notna(), None)
        by_day = defaultdict(list)
        for event in rows.itertuples():
            by_day[event.day].append(event)
        for day in range(self.first_day, self.settings.days):
            for event in by_day[day]:
                self._follow(event)
            stocks = {"occupied_beds": self.beds, "staff_absent": self.absent, "covid_beds": self.covid}
            stocks["positive_beds"] = self.positive
            self.counts[day].update({name: len(stock) for name, stock in stocks.items()})
            self.counts[day].update(self._prevalence())
        table = pd.DataFrame([self.counts[day] for day in range(self.settings.days)], columns=REBUILT)
        return table.fillna(0)

    def _prevalence(self):
        shares = {}
        for role, present in (("patient", self.beds), ("staff", self.staff)):
            shares[f"{role}_prevalence"] = len(self.infected.intersection(present)) / max(len(present), 1)
        return shares

    def _follow(self, event):
        counts = self.counts[event.day]
        counts[_COUNTED.get((event.event, event.detail))] += 1
        counts["staff_tests"] += event.count or 0
        if event.person is not None:
            person = self.people[event.person]
            self._follow_place(event, person, counts)
            self._follow_disease(event, person, counts)

    def _follow_place(self, event, person, counts):
        name, who = event.event, event.person
        if name != "move":  # moves in a row happen together
            assert len(set(self.beds.values())) == len(self.beds), "two patients in one bed"
        if name in ("discharge", "death"):
            assert self.beds.pop(who) == event.bed
        if event.role == "patient" and name in ("admission", "move"):
            assert (who in self.beds) == (name == "move")
            self.beds[who] = event.bed
            assert 0 <= event.bed < self.settings.bed_count
        if name in ("admission", "move", "start_work", "return"):
            person.at = event
        if name in ("discharge", "death", "stop_work"):
            counts["covid_deaths" if person.symptoms else "other_deaths"] += name == "death"
            person.at, person.symptoms = None, False
            self.covid.discard(who)
            self.positive.discard(who)
            self.staff.discard(who)
        if name == "start_work":
            self.hired += 1
            self.staff.add(who)
            counts["replacement_staff"] += self.hired > self.settings.staff_count
        if name == "isolation":
            assert who not in self.absent
            self.absent.add(who)
        if name == "return":
            self.absent.remove(who)

    def _follow_disease(self, event, person, counts):
        name, inpatient = event.event, event.role == "patient" and person.at is not None
        counts[f"{event.role}_tests"] += name == "test"
        counts["new_cases"] += (name, event.detail) == ("cohort", "positive")
        if inpatient and (name == "onset" or event.detail == "readmission"):
            person.symptoms = True
        if inpatient and (person.symptoms or (name, event.detail) == ("cohort", "positive")):
            self.covid.add(event.person)
        if (name, event.detail) == ("cohort", "positive"):
            self.positive.add(event.person)
        if name == "infection":
            assert person.stage == "susceptible"
            assert event.person not in self.absent
            counts[event.route] += 1
            person.infected_tick = event.tick if event.route in ROUTES else None
            if not event.route.endswith("community"):
                self._check_infector(event, person.at, self.people[event.infector])
        stages = {"infection": "exposed", "infectious": "infectious", "recovery": "immune"}
        person.stage = (stages | {"waning": "susceptible"}).get(name, person.stage)
        (self.infected.add if person.stage in ("exposed", "infectious") else self.infected.discard)(
            event.person
        )

    def _check_infector(self, event, target, infector):
        settings, source = self.settings, infector.at
        assert infector.stage == "infectious"
        assert infector.infected_tick != event.tick
        assert source is not None
        assert event.infector not in self.absent
        assert (source.role == "staff") == event.route.endswith("from_staff")
        assert (target.role == "staff") == event.route.startswith("staff")
        shift = event.tick % settings.ticks_per_day * settings.shifts // settings.ticks_per_day
        assert {source.shift, target.shift} <= {shift, None}
        if event.route == "patient_from_bay":
            assert source.bay == target.bay
        roams = (source.roaming or target.roaming) and not settings.staff.cohorting
        anywhere = settings.contacts == "mixing" and event.route in ("patient_indirect", "staff_from_staff")
        if not anywhere and (settings.contacts == "rounds" or not roams):
            assert source.ward == target.ward
