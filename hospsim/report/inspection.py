"""How a file of admissions was read."""

import warnings
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputWarning, warn
from ..inputs.admissions import Admissions, read_admissions
from ..inputs.columns.areas import several_areas
from ..regions.england import match_region
from ..waves.placing import COMMUNITY_SHARE
from .text_table import paragraph, text_table

_PLOT_WIDTH, _PLOT_HEIGHT = 72, 8
_BLOCKS = " ▁▂▃▄▅▆▇█"


def inspect_file(path: Path, **settled: str | None) -> dict[str, Any]:
    """English regions are added up, as a run takes them all; other areas must be chosen among."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        areas = read_admissions(path, **settled)
    if len(areas) > 1 and not all(match_region(each.area or "") for each in areas):
        raise several_areas(path, [each.area for each in areas])
    notes = [str(each.message) for each in caught if each.category is InputWarning]
    for note in notes:
        warn(note)
    one, daily = areas[0], _summed(areas)
    first = min((each.first_date for each in areas if each.first_date), default=None)
    return {
        "file": str(path),
        **one.reading,
        "areas": [each.area for each in areas if each.area],
        "unit": "admissions per bed" if one.per_bed else "admissions",
        "scaled_in_a_run_by": COMMUNITY_SHARE if one.published else 1,
        "total": _plain(daily.sum()),
        "first_date": first and first.isoformat(),
        "last_date": first and (first + timedelta(len(daily) - 1)).isoformat(),
        "days": len(daily),
        "peak": _plain(daily.max()),
        "warnings": notes,
        "daily": [_plain(value) for value in daily],
    }


def _plain(value: float) -> float:
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() else rounded


def _summed(areas: tuple[Admissions, ...]) -> np.ndarray:
    starts = np.array([each.first_date.toordinal() if each.first_date else 0 for each in areas])
    days = [
        start + np.arange(len(each.values)) for start, each in zip(starts - starts.min(), areas, strict=True)
    ]
    return np.bincount(np.concatenate(days), np.concatenate([each.values for each in areas]))


def describe_file(found: dict[str, Any]) -> str:
    ends = (found["first_date"] or "day 0", found["last_date"] or f"day {found['days'] - 1}")
    rows = [
        ("format", found["format"]),
        ("dates", f"{found['dates']}, a {found['step']} at a time"),
        ("values", found["values"]),
        *([("areas", ", ".join(found["areas"]))] if found["areas"] else []),
        ("period", f"{ends[0]} to {ends[1]} ({found['days']:,} days)"),
        ("total", f"{found['total']:,.10g} {found['unit']}"),
        ("peak", f"{found['peak']:,.4g} a day"),
    ]
    blocks = [text_table(("file", found["file"]), rows, left=2), _plot(np.array(found["daily"]), *ends)]
    if found["scaled_in_a_run_by"] != 1:
        blocks.append(
            paragraph(f"A run scales these by {COMMUNITY_SHARE}, to leave out hospital-acquired cases.")
        )
    return "\n\n".join(blocks)


def _plot(daily: np.ndarray, first: str, last: str) -> str:
    """Each character's width is the mean of its days."""
    means = np.array([part.mean() for part in np.array_split(daily, min(len(daily), _PLOT_WIDTH))])
    means = means.repeat(_PLOT_WIDTH // len(means))
    eighths = np.round(8 * _PLOT_HEIGHT * means / (means.max() or 1)).astype(int)
    labels = {_PLOT_HEIGHT - 1: f"{means.max():,.4g}", 0: "0"}
    lines = [
        f"{labels.get(level, ''):>9} |"
        + "".join(_BLOCKS[e] for e in np.clip(eighths - 8 * level, 0, 8)).rstrip()
        for level in reversed(range(_PLOT_HEIGHT))
    ]
    return "\n".join([*lines, " " * 11 + first + last.rjust(len(means) - len(first))])
