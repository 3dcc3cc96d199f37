"""Step 1: three numbers or a ward list, as keys of a scenario."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...api import load
from ...errors import InputError
from .fields import Form, Number
from .wording import without_advice

MOST_BEDS, MOST_STAFF, MOST_WARDS = 3000, 30_000, 300
LAYOUTS = {"numbers": "Beds and single rooms", "list": "A list of wards"}
BEDS = Number("beds", "Beds", 10, MOST_BEDS, whole=True, example="560")
SINGLE_ROOMS = Number("single_rooms", "Single rooms", 0, MOST_BEDS, whole=True, example="160")
STAFF = Number("staff", "Staff", 10, MOST_STAFF, whole=True, blank="Usual number")
_BEDS_A_WARD, _BEDS_A_BAY = 28, 5  # as in the present-day presets, whose bays have four or six


@dataclass(frozen=True)
class Hospital:
    keys: dict[str, Any]
    beds: int
    summary: str
    file: Path | None = None


def read_hospital(form: Form, ward_list: Path | None) -> Hospital | None:
    listed = form.choice("layout", LAYOUTS) == "list"
    staff = form.number(STAFF)
    wards = _listed(form, ward_list) if listed else _from_numbers(form)
    if form.errors:
        return None
    keys = {"wards": wards} | ({} if staff is None else {"staff": {"count": staff}})
    with form.beside(STAFF.id):
        settings: Any = load("flu", keys).settings
        rooms = sum(ward.count * ward.single_rooms for ward in settings.wards)
        count = sum(ward.count for ward in settings.wards)
        summary = (
            f"{settings.bed_count:,} beds on {count:,} ward{'s' * (count > 1)}, "
            f"with {rooms:,} in single rooms, and {settings.staff_count:,} staff."
        )
        if listed and ward_list:
            return Hospital(keys | {"wards": ward_list.name}, settings.bed_count, summary, ward_list)
        return Hospital(keys, settings.bed_count, summary)
    return None


def _listed(form: Form, path: Path | None) -> str:
    with form.beside("ward_file"):
        if path is None:
            raise InputError("Choose the file that lists your wards.")
        try:
            settings: Any = load("flu", {"wards": str(path)}).settings
        except InputError as error:
            advice = " Save the wards' sheet as a file of its own." * ("--sheet" in str(error))
            raise InputError(without_advice(str(error)) + advice) from None
        for name, count, most in (
            ("beds", settings.bed_count, MOST_BEDS),
            ("wards", sum(ward.count for ward in settings.wards), MOST_WARDS),
            ("staff", settings.staff_count, MOST_STAFF),
        ):
            if count > most:
                raise InputError(f"The list has {count:,} {name}, and this page takes at most {most:,}.")
    return str(path)


def _from_numbers(form: Form) -> list[dict[str, int]]:
    beds, rooms = form.number(BEDS), form.number(SINGLE_ROOMS)
    if beds is None or rooms is None:
        return []
    if rooms > beds:
        form.errors[SINGLE_ROOMS.id] = f"Single rooms count among the beds, so give at most {beds:,}."
        return []
    return even_wards(beds, rooms)


def even_wards(beds: int, rooms: int) -> list[dict[str, int]]:
    """Wards as like the presets' as they can be, with exactly these beds and single rooms."""
    count = max(round(beds / _BEDS_A_WARD), 1)
    alike = Counter(zip(_shares(beds - rooms, count), reversed(_shares(rooms, count)), strict=True))
    return [{"count": same, **_bays(shared), "single_rooms": own} for (shared, own), same in alike.items()]


def _shares(total: int, parts: int) -> list[int]:
    return [total // parts + (part < total % parts) for part in range(parts)]


def _bays(beds: int) -> dict[str, int]:
    if not beds:
        return {"bays": 0}
    count = max(round(beds / _BEDS_A_BAY), 1)
    of_four_and_six = beds % 2 == 0 and 4 * count <= beds <= 6 * count
    small, step = (4, 2) if of_four_and_six else (beds // count, 1)
    large = (beds - small * count) // step
    return {
        "bays": large,
        "beds_per_bay": small + step,
        "small_bays": count - large,
        "beds_per_small_bay": small,
    }
