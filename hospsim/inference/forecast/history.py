"""What was known on the last day that a forecast may use."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import date

import numpy as np

from ...errors import InputError, warn
from ...inputs.admissions import Admissions, PathogenAbsent, read_admissions
from ...inputs.meaning.viruses import Virus
from ...inputs.observed import read_observed, stream_names
from ...inputs.selection.areas import several_areas
from ...inputs.streams import by_name_key, counts_events
from ...inputs.table import peek_table
from ...names import name_key, quoted
from ...scenario.keys.pathogen import PUBLISHED_PATHOGEN
from ...scenario.named_waves import is_seasonal
from ..own_hospital import streams_of, warn_of_all_cause_absence
from ..series import WEEK, Series
from .latent import Array
from .request import Request, Source
from .screening import check_size, screened

_Values = dict[date, float]


@dataclass(frozen=True)
class History:
    """`series` are daily, by the engine's column. `usable` is the part that a forecast rests on."""

    origin: date
    series: dict[str, Series]
    usable: dict[str, Series]
    planned: dict[str, Array]  # the admissions that are given for the coming days
    location: str

    def weekly(self, target: str) -> Array:
        """Up to the origin: a stock's mean or a count's sum, and NaN where that is not known."""
        series, last = self.series[target], self.origin.toordinal()
        weeks = (last - series.ends) // WEEK
        days, totals = np.bincount(weeks)[::-1], np.bincount(weeks, series.means)[::-1]
        if counts_events(target):
            return np.where(days == WEEK, totals, np.nan)
        return np.where(days > 0, totals / np.maximum(days, 1), np.nan)


def read_history(request: Request, until: date | None) -> History:
    """Rows after `until` are never read, except for admissions that are given."""
    admissions = _admissions(request, None if request.given_admissions else until)
    observed = _observed(request, until, [each.reading["values"] for each in admissions.values()])
    whole = {name: _by_day(each, request.beds) for name, each in admissions.items()}
    in_weeks = {name for name, each in admissions.items() if each.reading["step"] == "week"}
    if request.given_admissions:
        origin = until or _last_day(request, observed, until)
        known = {
            name: {day: v for day, v in values.items() if day <= origin} for name, values in whole.items()
        }
    else:
        known = {name: _whole_weeks(values, until) for name, values in whole.items()}
        beds = {name: values for name, values in observed.items() if name in _beds(request)}
        origin = _last_day(request, known | beds, until)
    series = {
        name: own
        for name, values in (known | observed).items()
        if len(own := Series.daily(values).between(0, origin.toordinal()))
    }
    planned = {
        name: _planned(request, name, whole[name], origin) for name in whole if request.given_admissions
    }
    usable = screened(series, in_weeks, origin, request)
    if missing := [name for name in planned if name not in usable]:
        raise InputError(
            f"--given-admissions needs {missing[0]} for at least two weeks up to {origin} as well."
        )
    return History(origin, series, usable, planned, _location(request, admissions))


def _beds(request: Request) -> list[str]:
    return [f"{name}_beds" for name in request.settings.pathogens]


def _observed(request: Request, until: date | None, besides: list[str]) -> dict[str, _Values]:
    streams, besides = streams_of(request.settings), [*besides, *_idle_admissions(request, besides)]
    found = read_observed(request.observed, streams, request.choices, until=until, besides=besides).values
    warn_of_all_cause_absence(request.settings, request.observed, request.choices)
    return {name: kept for name, values in found.items() if (kept := _whole_weeks(values, until))}


def _idle_admissions(request: Request, read: list[str]) -> Iterator[str]:
    """The observed files' columns of admissions that nothing reads."""
    wanted = {
        name_key(f"{name}_admissions")
        for name in request.settings.pathogens
        if name not in request.admissions
    }
    for path in request.observed if wanted else ():
        table = peek_table(path, request.choices)
        if not stream_names(table, streams_of(request.settings)):
            continue
        for column in (each for each in table.columns if each.key in wanted and each.name not in read):
            warn(f"'{path}' has '{column.name}', which is not used. Give the file to --admissions too.")
            yield column.name


def _whole_weeks(values: _Values, until: date | None) -> _Values:
    """Only a weekly row reaches past its own date, and that week was not yet known."""
    if until is None or max(values, default=until) <= until:
        return values
    return {day: values[day] for day in sorted(values)[:-WEEK]}


def _admissions(request: Request, until: date | None) -> dict[str, Admissions]:
    found, sources = {}, list(request.admissions.values())
    for name, source in request.admissions.items():
        shared = sources.count(source) > 1
        if shared and _has_only_observed(request, source, name):
            continue
        # As in a run, a published preset takes the file's series whatever it is called.
        any_virus = name == PUBLISHED_PATHOGEN and not (shared or is_seasonal(request.settings))
        try:
            own, *others = read_admissions(
                source.path, pathogen=None if any_virus else name, until=until, **asdict(source.choices)
            )
        except PathogenAbsent:
            if shared:
                continue
            raise
        if others:
            raise several_areas(source.path, [each.area for each in (own, *others)])
        if shared and not own.names_pathogen:
            raise InputError(
                f"Nothing shows which pathogen '{source.path}' counts, and this scenario has several. "
                f"Name it, as in --admissions {name}={source.path}."
            )
        if own.first_date is None:
            raise InputError(f"'{source.path}' counts days from 0, and a forecast needs dates.")
        if own.published:
            warn(
                f"'{source.path}' has published admissions, which include hospital-acquired cases. The "
                "forecast takes them all for arrivals, so any series that your files lack may be too high."
            )
        found[f"{name}_admissions"] = own
    if sources and not found:
        raise InputError(
            f"'{sources[0].path}' has no admissions for {quoted(request.admissions)}. Give beds with "
            "--observed, or name the file's pathogen, as in --admissions PATHOGEN=FILE."
        )
    return found


def _has_only_observed(request: Request, source: Source, name: str) -> bool:
    """One file may have the admissions of some viruses, and just the beds of others."""
    virus, streams = Virus.called(name), by_name_key(streams_of(request.settings))
    own = [each for each in peek_table(source.path, source.choices).columns if virus.is_alone_in(each.name)]
    return bool(own) and not source.choices.column and all(each.key in streams for each in own)


def _by_day(admissions: Admissions, beds: float) -> _Values:
    assert admissions.first_date
    first, values = admissions.first_date.toordinal(), admissions.values * (beds if admissions.per_bed else 1)
    return {date.fromordinal(first + day): value for day, value in enumerate(values.tolist())}


def _last_day(request: Request, series: dict[str, _Values], until: date | None) -> date:
    last = max((day for values in series.values() for day in values), default=None)
    if last is None:
        raise InputError(
            "A forecast starts from admissions or occupied beds, and the files have "
            f"neither{f' up to {until}' * bool(until)}. Give --admissions, or the beds that cases fill as "
            f"{quoted(_beds(request))} with --observed."
        )
    if until and (until - last).days > WEEK:
        raise InputError(
            f"The data are stale: they end on {last}, {(until - last).days} days before --from. "
            f"Give later rows, or --from {last}."
        )
    if until and last < until:
        warn(f"The last day known by {until} is {last}, so the forecast's weeks are counted from there.")
    return last


def _planned(request: Request, name: str, values: _Values, origin: date) -> Array:
    coming = [value for day, value in values.items() if day > origin][: WEEK * request.weeks]
    if len(coming) < WEEK * request.weeks:
        raise InputError(
            f"--given-admissions needs {WEEK * request.weeks} days of admissions after {origin}, and the "
            f"file has {len(coming)}. Add rows, or give fewer --weeks or an earlier --from."
        )
    first = origin.toordinal() + 1
    check_size(name, Series.daily(values).between(first, first + len(coming) - 1), request.beds)
    return np.array(coming)


def _location(request: Request, admissions: dict[str, Admissions]) -> str:
    files = [*request.observed, *(each.path for each in request.admissions.values())]
    areas = [request.choices.area, *(each.area for each in admissions.values())]
    return next(filter(None, areas), files[0].stem).lstrip("=+-@ \t\r")  # never a spreadsheet's formula
