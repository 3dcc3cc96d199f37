"""What a fit and a forecast both need of the user's hospital: its size and its series."""

from ..inputs import streams
from ..scenario.ensemble import value_at
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.origin import HEAD_COUNTS
from ..scenario.scenario import Scenario


def settings_of(scenario: Scenario) -> HospitalSettings:
    assert isinstance(scenario.settings, HospitalSettings)
    return scenario.settings


def streams_of(settings: HospitalSettings) -> streams.Streams:
    return streams.of_hospital({name: settings.of(name).cases.onset_day for name in settings.pathogens})


def of_size(scenario: Scenario, beds: float | None) -> Scenario:
    """With as many wards, staff and arrivals as the beds call for, unless it lists several kinds of ward."""
    ward, *others = settings_of(scenario).wards
    if beds is None or others or (count := max(round(beds / ward.beds), 1)) == ward.count:
        return scenario
    heads = {
        name: value * count / ward.count
        for name in HEAD_COUNTS
        if (value := value_at(scenario.settings, name))
    }
    if "staff.count" in heads:
        heads["staff.count"] = round(heads["staff.count"])
    return scenario.changed({"wards.count": count, **heads})
