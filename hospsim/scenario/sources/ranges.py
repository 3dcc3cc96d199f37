"""Values that are not known: `{ value = 3, range = [1, 6] }` is drawn anew for each set of the ensemble."""

import hashlib
from functools import lru_cache
from typing import Any

from ...errors import InputError
from ..keys.checking import takes_whole_numbers
from ..keys.hospital import HospitalSettings
from .documents import Document

SETS = 100
Ranges = dict[str, tuple[float, float, float]]  # by key: low, value, high


def take_ranges(document: Document, prefix: str = "") -> tuple[Document, Ranges]:
    """The document with each such value alone, and their ranges."""
    plain, ranges = dict(document), Ranges()
    for name, given in document.items():
        if isinstance(given, dict) and "range" in given:
            ranges[prefix + name] = _range(prefix + name, given)
            plain[name] = given["value"]
        elif isinstance(given, dict) and name not in ("ensemble", "trigger"):
            plain[name], inner = take_ranges(given, f"{prefix}{name}.")
            ranges |= inner
    return plain, ranges


def _range(name: str, given: dict[str, Any]) -> tuple[float, float, float]:
    ends = given["range"]
    numbers: list[Any] = (
        [ends[0], given.get("value"), ends[1]] if isinstance(ends, list | tuple) and len(ends) == 2 else []
    )
    if set(given) != {"value", "range"} or not numbers or any(type(x) not in (int, float) for x in numbers):
        raise InputError(f"{name}: write a value that is not known as {{ value = 3, range = [1, 6] }}.")
    low, value, high = numbers
    if not low <= value <= high:
        raise InputError(f"{name} = {value} lies outside its own range, {low} to {high}.")
    return low, value, high


@lru_cache(maxsize=1024)
def draws(name: str, low: float, value: float, high: float) -> tuple[float, ...]:
    """Half lie evenly on each side of the value. The name alone fixes their order, as fits need."""
    order = sorted(range(SETS), key=lambda row: hashlib.sha256(f"{name} {row}".encode()).digest())
    sides = [2 * (rank + 0.5) / SETS - 1 for rank in order]
    drawn = [value + side * (high - value if side > 0 else value - low) for side in sides]
    whole = takes_whole_numbers(HospitalSettings, name)
    return tuple(round(each) if whole else min(max(float(f"{each:.4g}"), low), high) for each in drawn)
