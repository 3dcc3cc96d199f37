"""What a fit and a forecast both need of the user's hospital: its size and its series."""

from collections.abc import Sequence
from pathlib import Path

from ..errors import warn
from ..inputs import streams
from ..inputs.choices import Choices
from ..inputs.table import peek_table
from ..scenario.ensemble import value_at
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.origin import HEAD_COUNTS
from ..scenario.scenario import Scenario


def settings_of(scenario: Scenario) -> HospitalSettings:
    assert isinstance(scenario.settings, HospitalSettings)
    return scenario.settings


def streams_of(settings: HospitalSettings) -> streams.Streams:
    return streams.of_hospital({name: settings.of(name).cases.onset_day for name in settings.pathogens})


def warn_of_all_cause_absence(settings: HospitalSettings, paths: Sequence[Path], choices: Choices) -> None:
    """NHS situation reports have both columns, and a stream's own name prevails over its others."""
    of_virus = [name for name in streams_of(settings)["staff_absent"] if name != "staff_absence"]
    for path in paths if of_virus else ():
        table = peek_table(path, choices)
        if table.has("staff_absent") and (rival := next(filter(table.has, of_virus), None)):
            warn(
                f"'{path}': 'staff_absent' is taken for absence because of the virus, and '{rival}' is not "
                "used. If the first counts absence of any cause, remove or rename it."
            )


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
