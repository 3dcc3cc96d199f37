"""The share of a sweep's time that is spent outside the kernels, and what it goes on."""

from collections.abc import Iterator

from .long_sweep import swept


def _sweeps() -> Iterator[list[str]]:
    for preset in ("england", "flu"):
        yield swept(240, 50, preset)
    for preset in ("england-published", "england"):
        yield swept(30, 50, preset)
    for preset in ("england", "flu"):
        yield swept(300, 2, preset)
    for preset in ("england", "masking", "winter", "flu"):
        yield swept(30, 50, preset, daily=True)
    for vary in ({"disease.transmissibility": "0.8..1.2"}, {"wards.count": "36..44"}):
        yield swept(30, 50, daily=True, vary=vary)


def lines() -> Iterator[str]:
    for share, stages, _memory in _sweeps():
        yield from (share, stages)
