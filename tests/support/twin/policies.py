"""Policies that come and go during a run: between dates, or on a trigger."""

import math
from collections import Counter

# The other parts read these anew each time, and so can follow a change.
_SWITCHABLE = {"masks", "ppe", "precautions", "air", "visitors", "screening", "testing", "rapid_test"}
_COUNTS = ("new_cases", "hospital_onset", "hospital_onset_8plus", "outbreaks")


class Policies:
    def __init__(self, hospital, scenario):
        self.h, self.usual = hospital, scenario.settings
        self.switches = [_Switch(each, self.usual) for each in scenario.policies if each.switched]
        self.diary, self.in_force = [], []

    def begin_day(self):
        on = [each for each in self.switches if each.is_on(self.diary)]
        self.h.totals["triggered_days"] += any(each.trigger for each in on)
        if on != self.in_force:
            self.in_force = on
            self._adopt()

    def end_day(self):
        if self.switches:
            self.diary.append(_figures(self.h, len(self.diary)))

    def _adopt(self):
        h = self.h
        h.settings = self._changed(self.usual)
        for pathogen in h.pathogens:
            pathogen.adopt(self._changed(self.usual.of(pathogen.name)))
            for person in h.staff + h.patients + h.followed:
                person.hosts[pathogen].settings = pathogen.settings

    def _changed(self, settings):
        for switch in self.in_force:
            for section, keys in switch.changes.items():
                changed = getattr(settings, section).model_copy(update=keys)
                settings = settings.model_copy(update={section: changed})
        return settings


def _figures(h, day):
    """What the hospital knows at the end of a day. Counts are totals since the run began."""
    known, beds, patients = Counter(h.totals), h.building.beds, h.patients
    for pathogen in h.pathogens:
        positive = sum(each.hosts[pathogen].status == "positive" for each in patients)
        known[f"{pathogen.name}_positive_beds"] = positive
        known[f"{pathogen.name}_positive_beds_share"] = positive / len(beds)
        known[f"{pathogen.name}_community_prevalence"] = pathogen.prevalences[day]
        known["community_prevalence"] += pathogen.prevalences[day]
    for name, count, whole in (
        ("positive_beds", sum(each.cohort == "positive" for each in patients), beds),
        ("occupied_beds", len(patients), beds),
        ("closed_beds", sum(bed.bay.closed for bed in beds), beds),
        ("staff_absent", sum(bool(each.away) for each in h.staff), h.building.posts),
    ):
        known[name], known[f"{name}_share"] = count, count / len(whole)
    return known


class _Switch:
    """One policy, which must apply to every ward and pathogen."""

    def __init__(self, policy, settings):
        assert not policy.only_wards and policy.changes.keys() <= _SWITCHABLE
        self.changes, self.trigger, self.on_until = policy.changes, policy.trigger, 0
        self.first = settings.day_of(policy.start_date) if policy.start_date else 0
        self.last = settings.day_of(policy.end_date) if policy.end_date else math.inf

    def is_on(self, diary):
        """On the morning after the days whose figures are in the diary."""
        today, given = len(diary), self.trigger
        if given and self._was_above(diary, today - 1 - given.delay_days):
            self.on_until = today + given.off_after_days
        return self.first <= today <= self.last and (not given or today < self.on_until)

    def _was_above(self, diary, day):
        levels = self.trigger.above.items()
        return day >= 0 and any(self._signal(name, diary, day) > level for name, level in levels)

    def _signal(self, name, diary, day):
        before = day - self.trigger.count_days
        return diary[day][name] - (diary[before][name] if name.endswith(_COUNTS) and before >= 0 else 0)
