"""Controls for which a hospital lacks the means. A policy that asks for one is refused, with the reason."""

from collections.abc import Callable
from typing import Any

from ..errors import InputError
from .keys.hospital import HospitalSettings
from .keys.pathogen import bare
from .sources.documents import flatten
from .sources.policies import Policy

_NO_MEETING = (
    "with contacts = 'rounds' patients do not meet each other, so there is no bay or ward route to cut."
)
# By key: what it needs once it is on, and what to say otherwise.
_MEANS: dict[str, tuple[Callable[[HospitalSettings], object], str]] = {
    "rooms.isolate": (
        lambda s: s.single_rooms,
        "the hospital has no single rooms. List some, or build them first: single-rooms+side-rooms.",
    ),
    "air.cleaner_changes_per_hour": (lambda s: s.contacts != "rounds", _NO_MEETING),
    "closures.bay_cases": (
        lambda s: s.has_bays,
        "the hospital has no shared bays to close. Try close-wards.",
    ),
    "visitors.allowed_share": (
        lambda s: (
            s.visitors.per_patient_day * max(own.community.visit_infection_prob for own in s.each_pathogen)
        ),
        "visitors infect nobody in it. Set visitors.per_patient_day and community.visit_infection_prob, or "
        "use a present-day preset such as covid.",
    ),
}


def check_means(settings: Any, policy: Policy) -> None:
    """`settings` are those under the policy."""
    if isinstance(settings, HospitalSettings) and policy.models:
        for name, value in flatten(policy.changes):
            met, otherwise = _MEANS.get(bare(name), (bool, ""))
            if value and not met(settings):
                raise InputError(otherwise)
