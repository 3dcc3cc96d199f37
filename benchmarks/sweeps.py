"""The share of a sweep's time that is spent outside the kernels."""

from collections.abc import Iterator

from .long_sweep import swept


def lines() -> Iterator[str]:
    for preset, points, each in (("england-published", 30, 50), ("england", 30, 50), ("england", 300, 2)):
        yield next(swept(points, each, preset))
    yield next(swept(30, 50, "england", daily=True))
    yield next(swept(300, 2, "flu"))
