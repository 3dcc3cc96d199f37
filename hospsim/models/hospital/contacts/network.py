"""The contact lists and rates of the `network` kernel.

Each list is a random choice of steps round a ring of places, so contact is mutual and everyone has the
stated number. The lists belong to beds and posts, and are the same in every replicate.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....kernels.hospital.codes import CONTACT_ROUTES, Route
from ....kernels.hospital.network import Network
from ....kernels.hospital.tables import Hospital, Layout
from ....scenario.keys.hospital import HospitalSettings
from ....scenario.teams import carers
from . import Maker, per_tick

_Places = NDArray[np.int64]
_Links = tuple[Route, _Places, _Places]  # sources and their targets


class _Sizes(NamedTuple):
    ward_contacts: int
    ward_staff: int
    roaming_staff: int
    colleagues: int
    cohorting: bool


def _peers(route: Route, ring: _Places, each: int, rng: np.random.Generator) -> Iterator[_Links]:
    """An odd number needs the step straight across, which a ring of odd size lacks: it has one fewer."""
    size = len(ring)
    each = max(min(each, size - 1), 0)
    forward = 1 + rng.permutation(max(size - 1, 0) // 2)[: each // 2]
    across = np.array([size // 2] if each % 2 and size % 2 == 0 else [], int)
    steps = np.concatenate([forward, -forward, across])
    yield route, ring.repeat(len(steps)), ring[(np.arange(size)[:, None] + steps) % max(size, 1)].ravel()


def _carers(beds: _Places, posts: _Places, each: _Places, rng: np.random.Generator) -> Iterator[_Links]:
    """`each` is the number for every bed."""
    steps = rng.permutation(len(posts))[: each.max()]
    beside = np.arange(len(beds)) * len(posts) // len(beds)
    kept = np.arange(len(steps)) < each[:, None]
    patients, staff = beds.repeat(each), posts[(beside[:, None] + steps) % max(len(posts), 1)][kept]
    yield Route.STAFF_FROM_PATIENT, patients, staff
    yield Route.PATIENT_FROM_STAFF, staff, patients


def _links(layout: Layout, sizes: _Sizes) -> Iterator[_Links]:
    rng = np.random.default_rng(0)
    for first, end in pairwise(layout.cell_start[: layout.bays + 1]):
        if end - first > 1:
            yield from _peers(Route.PATIENT_FROM_BAY, np.arange(first, end), end - first, rng)
    groups = [np.arange(first, end) for first, end in pairwise(layout.group_start)]
    wards, *staff = (groups[first : first + layout.wards] for first in range(0, len(groups), layout.wards))
    for beds in wards:
        yield from _peers(Route.PATIENT_INDIRECT, rng.permutation(beds), sizes.ward_contacts, rng)
    team_sizes = np.diff(layout.group_start)[layout.wards :].reshape(-1, 2, layout.wards)
    numbers = carers(team_sizes, sizes.ward_staff, sizes.roaming_staff, sizes.cohorting)
    for teams, roaming, (based_each, roaming_each) in zip(staff[::2], staff[1::2], numbers, strict=True):
        for beds, team in zip(wards, teams, strict=True):
            yield from _carers(beds, team, based_each[layout.ward[beds]], rng)
        areas = (
            zip(wards, roaming, strict=True) if sizes.cohorting else [(np.hstack(wards), np.hstack(roaming))]
        )
        for beds, pool in areas:
            yield from _carers(beds, pool, roaming_each[layout.ward[beds]], rng)
        rings = (
            map(np.hstack, zip(teams, roaming, strict=True))
            if sizes.cohorting
            else [*teams, np.hstack(roaming)]
        )
        for ring in rings:
            yield from _peers(Route.STAFF_FROM_STAFF, rng.permutation(ring), sizes.colleagues, rng)


@lru_cache(maxsize=4)
def _lists(layout: Layout, sizes: _Sizes) -> dict[str, NDArray[np.int32]]:
    links = list(_links(layout, sizes))
    owner = np.concatenate([sources * CONTACT_ROUTES + route for route, sources, _ in links])
    target = np.concatenate([targets for *_, targets in links])
    lengths = np.bincount(owner, minlength=len(layout.cell) * CONTACT_ROUTES)
    return {
        "list_start": np.concatenate([[0], lengths.cumsum()]).astype(np.int32),
        "contacts": target[np.lexsort((target, owner))].astype(np.int32),
    }


def _network(settings: HospitalSettings, layout: Layout) -> Network:
    given = settings.network
    assert given is not None
    rates = {
        Route.PATIENT_FROM_BAY: given.bay_rate_per_4h,
        Route.PATIENT_INDIRECT: given.ward_rate_per_4h,
        Route.PATIENT_FROM_STAFF: given.staff_patient_rate_per_4h,
        Route.STAFF_FROM_PATIENT: given.staff_patient_rate_per_4h,
        Route.STAFF_FROM_STAFF: given.staff_rate_per_4h,
    }
    staff = given.ward_staff_per_patient, given.roaming_staff_per_patient, given.colleagues
    lists = _lists(layout, _Sizes(given.ward_contacts, *staff, settings.staff.cohorting))
    return Network(rate=[per_tick(settings) * rates[route] for route in sorted(rates)], rows=0, **lists)


def start(hospital: Hospital, _: Sequence[HospitalSettings]) -> Maker:
    return lambda settings, *_: _network(settings, hospital.layout)
