"""What a scenario owes to its preset and what to its user, and the values that follow the user's."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from .ensemble import Ensemble, value_at
from .keys.fields import Section
from .keys.hospital import HospitalSettings
from .keys.pathogen import bare, split_key
from .keys.settings import Settings
from .sources.documents import PUBLISHED_PRESET, flatten, within

_SECOND_DOSE = "vaccination.efficacy_two_doses"


def _general_beds(settings: HospitalSettings) -> float:
    """Other admissions come to these, however many beds are set aside for intensive care or COVID."""
    return sum(ward.count * ward.beds for ward in settings.wards if ward.kind == "ward") or settings.bed_count


# The keys that follow the hospital's size, and what each is proportional to.
SIZED: dict[str, Callable[[HospitalSettings], float]] = {
    "staff.count": lambda settings: settings.bed_count,
    "admissions.other_per_day": _general_beds,
    # Every infectious patient adds this hazard to every other, however large the hospital is.
    "mixing.indirect_rate_per_4h": lambda settings: 1 / settings.bed_count,
}
HEAD_COUNTS = ("staff.count", "admissions.other_per_day")  # a policy that changes the wards leaves these


class Origin(Section):
    preset: str = "none"
    chosen: tuple[str, ...] = ()  # the keys that the user has set
    inherited: dict[str, float] = {}  # noqa: RUF012  # values, unrounded, that follow while they are left unset
    assumed: tuple[str, ...] = ()  # the keys that are drawn from a stated range, and not from a fit
    warnings: tuple[str, ...] = ()
    wave_warnings: tuple[str, ...] = ()  # these are replaced whenever the waves are laid out anew

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return (*self.warnings, *self.wave_warnings)

    def noting(self, warnings: Iterable[str], chosen: Iterable[str] = ()) -> "Origin":
        added = {"warnings": (*self.warnings, *warnings), "chosen": (*self.chosen, *chosen)}
        return self.model_copy(update={name: tuple(dict.fromkeys(each)) for name, each in added.items()})


class Followed(NamedTuple):
    changes: dict[str, Any]
    ensemble: Ensemble | None
    inherited: dict[str, float]


def inheritance(name: str, preset: Settings) -> dict[str, float]:
    """The published English hospital keeps its paper's rates at any size."""
    keys = (*(HEAD_COUNTS if name == PUBLISHED_PRESET else SIZED), _SECOND_DOSE)
    return {key: value for key in keys if (value := value_at(preset, key))}


def follow(
    inherited: dict[str, float],
    given: Iterable[str],
    old: Settings,
    new: Settings,
    ensemble: Ensemble | None,
    held: tuple[str, ...] = (),
) -> Followed:
    """What becomes of the inherited values when the keys `given` turn `old` settings into `new`."""
    given, changes = list(given), dict[str, Any]()
    kept = {
        name: value
        for name, value in inherited.items()
        if value_at(new, name) is not None and not any(within(name, bare(each)) for each in given)
    }
    if not (isinstance(old, HospitalSettings) and isinstance(new, HospitalSettings)):
        return Followed(changes, ensemble, kept)
    for name in [name for name in SIZED if name in kept and name not in held and old.wards != new.wards]:
        factor = SIZED[name](new) / SIZED[name](old)
        kept[name] = changes[name] = kept[name] * factor
        ensemble = ensemble and ensemble.scaled(name, factor)
    if "staff.count" in changes:
        changes["staff.count"] = max(round(changes["staff.count"]), new.listed_staff)
    if new.vaccination.efficacy_one_dose > kept.get(_SECOND_DOSE, 1):
        changes[_SECOND_DOSE] = None
        del kept[_SECOND_DOSE]
    return Followed(changes, ensemble, kept)


def key_of(name: str) -> str:
    """A key without the parts of its value, such as a distribution's shape or a list's entry."""
    owner, key = split_key(name)
    return ".".join([*filter(None, [owner]), *[part for part in key.split(".") if not part.isdecimal()][:2]])


def changed_keys(old: Settings, new: Settings) -> list[str]:
    """For any pathogen."""
    sections = {name for name, value in new if value != getattr(old, name, None)}
    before, after = (dict(flatten(each.model_dump(include=sections))) for each in (old, new))
    return list(
        dict.fromkeys(key_of(bare(name)) for name in after | before if before.get(name) != after.get(name))
    )
