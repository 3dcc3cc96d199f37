"""The share of a sweep's time that is spent outside the kernels."""

from collections.abc import Iterator

from .long_sweep import swept


def lines() -> Iterator[str]:
    for preset in ("england-published", "england"):
        yield from swept(30, 50, preset)[:2]
    yield from swept(300, 2)[:2]
    for preset in ("england", "masking", "winter", "flu"):
        yield from swept(30, 50, preset, daily=True)[:2]
    for vary in ({"disease.transmissibility": "0.8..1.2"}, {"wards.count": "36..44"}):
        yield from swept(30, 50, daily=True, vary=vary)[:2]
    yield from swept(300, 2, "flu")[:2]
