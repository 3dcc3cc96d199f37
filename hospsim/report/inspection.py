"""How a file of admissions or of observed series was read."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, collecting, warn
from ..inputs import streams
from ..inputs.admissions import Admissions, admissions_in, only_blanks
from ..inputs.choices import Choices
from ..inputs.columns.cells import Table
from ..inputs.columns.vocabulary import ADMISSIONS, means
from ..inputs.decisions import accounting, decide
from ..inputs.observed import observed_in, stream_names
from ..inputs.selection.areas import several_areas
from ..inputs.table import read_table
from ..names import name_key, quoted
from ..waves.placing import COMMUNITY_SHARE
from .text_table import WIDTH, paragraph, text_table

_PLOT_WIDTH, _PLOT_HEIGHT, _MOST_PLOTS = WIDTH - 11, 8, 4
_BLOCKS = " ▁▂▃▄▅▆▇█"


def inspect_file(
    path: Path, observed: bool = False, pathogen: str | None = None, **settled: Any
) -> dict[str, Any]:
    """As admissions, unless it is said to hold `observed` series or holds nothing else."""
    if observed and pathogen is not None:
        raise InputError("--pathogen chooses among admissions, so it does not apply to observed series.")
    choices = Choices(**settled)
    with collecting(quiet=True) as notes, accounting() as decisions:
        table = read_table(path, choices)
        held = stream_names(table, streams.OF_ANY_MODEL)
        as_observed = observed or (
            choices.column is None and pathogen is None and _only_observed(table, held)
        )
        found = _observed(table, choices) if as_observed else _admissions(table, choices, held, pathogen)
    for note in notes:
        warn(note)
    return {"file": str(path), **found, "decisions": decisions, "warnings": notes}


def _only_observed(table: Table, held: list[str]) -> bool:
    """A lone column such as hospital_cases is more likely a mistake for admissions than meant for a fit."""
    names = [*held, *(column.name for column in table.columns)]
    own_names = {name_key(name) for name in streams.OF_ANY_MODEL}
    meant = len(held) > 1 or any(name_key(name) in own_names for name in held)
    return meant and not any(means(f"{ADMISSIONS}|new.*", name_key(name)) for name in names)


def _admissions(table: Table, choices: Choices, held: list[str], pathogen: str | None) -> dict[str, Any]:
    """English regions are added up, as a run takes them all; other areas must be chosen among."""
    others = [name for name in held if not means(ADMISSIONS, name_key(name))]
    hint = f"To see how {quoted(others)} would be read for a fit, give --observed."
    try:
        areas = admissions_in(table, choices, pathogen=pathogen)
    except InputError as error:
        raise InputError(f"{error} {hint}" if others and choices.column is None else str(error)) from None
    if len(areas) > 1 and not all(each.region for each in areas):
        raise several_areas(table.path, [each.area for each in areas])
    if others:
        decide(hint)
    one, daily = areas[0], _summed(areas)
    first = min((each.first_date for each in areas if each.first_date), default=None)
    return {
        "kind": "admissions",
        **one.reading,
        **({"names_pathogen": one.names_pathogen} if pathogen else {}),
        "areas": [each.area for each in areas if each.area],
        "unit": "admissions per bed" if one.per_bed else "admissions",
        "scaled_in_a_run_by": COMMUNITY_SHARE if one.published else 1,
        "total": _plain(daily.sum()),
        "first_date": first and first.isoformat(),
        "last_date": first and (first + timedelta(len(daily) - 1)).isoformat(),
        "days": len(daily),
        "peak": _plain(daily.max()),
        "daily": [_plain(value) for value in daily],
    }


def _observed(table: Table, choices: Choices) -> dict[str, Any]:
    if choices.column is not None:
        raise InputError("--column names a column of admissions, so it does not apply to observed series.")
    decide(
        "These are observed series, for `hospsim calibrate --observed`. Days with no value are not fitted."
    )
    read = observed_in(
        table, {**streams.OF_PRESENT_DAY, **streams.OF_ANY_MODEL}, choices, streams.SEROLOGY_SPLIT
    )
    found = {name: _stream(values) for name, values, _ in read if values}
    if not found:
        raise only_blanks(table)
    return {"kind": "observed", "format": table.form, "streams": found}


def _stream(values: dict[date, float]) -> dict[str, Any]:
    first, last = min(values), max(values)
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    return {
        "first_date": first.isoformat(),
        "last_date": last.isoformat(),
        "days_observed": len(values),
        "total": _plain(sum(values.values())),
        "mean": _plain(sum(values.values()) / len(values)),
        "peak": _plain(max(values.values())),
        "daily": [_plain(values[day]) if day in values else None for day in days],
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
    tables = _describe_observed(found) if found["kind"] == "observed" else _describe_admissions(found)
    account = ["- " + paragraph(sentence, WIDTH - 2).replace("\n", "\n  ") for sentence in found["decisions"]]
    return "\n\n".join([*tables, "\n".join(["How it was read:", *account])])


def _describe_observed(found: dict[str, Any]) -> list[str]:
    rows, plots = [], []
    for name, each in found["streams"].items():
        ends = each["first_date"], each["last_date"]
        rows.append(
            (name, *ends, f"{each['days_observed']:,}", f"{each['mean']:,.1f}", f"{each['peak']:,.1f}")
        )
        daily = np.array(each["daily"], float)
        seen = np.flatnonzero(~np.isnan(daily))
        plots.append(
            f"{paragraph(name)}\n{_plot(np.interp(np.arange(len(daily)), seen, daily[seen]), *ends)}"
        )
    return [
        text_table(("file", found["file"]), [("format", found["format"])], left=2),
        text_table(("stream", "from", "to", "days", "mean", "peak"), rows, left=3),
        *plots[:_MOST_PLOTS],
    ]


def _describe_admissions(found: dict[str, Any]) -> list[str]:
    ends = (found["first_date"] or "day 0", found["last_date"] or f"day {found['days'] - 1}")
    rows = [
        ("format", found["format"]),
        ("dates", f"{found['dates']}, a {found['step']} at a time"),
        ("values", found["values"]),
        *([("pathogen", found["pathogen"])] if "pathogen" in found else []),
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
    return blocks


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
