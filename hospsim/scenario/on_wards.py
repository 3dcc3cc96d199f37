"""Controls that differ on named wards."""

from typing import Any

from ..errors import InputError, unknown
from ..names import name_key
from .drawing import Columns
from .ensemble import with_values
from .keys.building import Ward
from .keys.checking import validate
from .keys.hospital import HospitalSettings
from .keys.pathogen import bare
from .sources.documents import Document, flatten, overlay
from .sources.pathogens import addressed
from .sources.policies import Policy

LOCAL_KEYS = (
    *(
        "air.changes_per_hour",
        "air.cleaner_changes_per_hour",
        "visitors.allowed_share",
        "prophylaxis.coverage",
    ),
    *("masks.adherence_with_patients", "masks.adherence_with_staff", "masks.ffp3"),
    *("closures.bay_cases", "closures.ward_bays", "closures.ward_delay_days"),
)


def ward_names(wards: tuple[Ward, ...]) -> list[str]:
    """Of every ward, as listed."""
    return [
        (ward.name or ward.kind) + f" {number + 1}" * (ward.count > 1)
        for ward in wards
        for number in range(ward.count)
    ]


def wards_named(wards: tuple[Ward, ...], name: str) -> list[int]:
    """Their numbers. A name is that of one ward, or of an entry of the list with all its wards."""
    each, entries = ward_names(wards), [ward.name or ward.kind for ward in wards for _ in range(ward.count)]
    for names in (entries, each):
        if found := [number for number, other in enumerate(names) if name_key(other) == name_key(name)]:
            return found
    raise unknown("ward", name, dict.fromkeys([*entries, *each]))


def check_on_wards(settings: Any) -> None:
    for name, changes in getattr(settings, "on_wards", {}).items():
        wards_named(settings.wards, name)
        stored = addressed(changes, settings.pathogens)
        validate(HospitalSettings, dict(settings) | overlay(settings.model_dump(include=set(stored)), stored))
        for key, _ in flatten(changes):
            if bare(key) not in LOCAL_KEYS:
                raise InputError(
                    f"{key} holds for the whole hospital. These can differ by ward: {', '.join(LOCAL_KEYS)}."
                )


def by_ward(settings: HospitalSettings) -> list[HospitalSettings]:
    """The settings on each ward, as listed."""
    each = [settings] * settings.ward_count
    for name, changes in settings.on_wards.items():
        changed: dict[int, HospitalSettings] = {}
        for number in wards_named(settings.wards, name):
            before = id(each[number])
            if before not in changed:
                changed[before] = with_values(each[number], dict(flatten(changes)))
            each[number] = changed[before]
    return each


def placed(policy: Policy, changes: Document, columns: Columns) -> tuple[Document, Columns]:
    """A policy's changes, and those that are drawn, as keys of its own wards."""
    names = [name.replace(".", " ") for name in policy.only_wards]  # A dot would divide the key.
    drawn = {f"on_wards.{name}.{key}": values for name in names for key, values in columns.items()}
    return {"on_wards": dict.fromkeys(names, changes)}, drawn
