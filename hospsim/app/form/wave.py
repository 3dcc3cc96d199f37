"""Step 2: a shipped winter, or the user's file as the reader takes it."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ...api import load
from ...errors import InputError, collecting
from ...inference.own_hospital import streams_of
from ...inputs.admissions import Admissions, PathogenAbsent, admissions_in
from ...inputs.choices import Choices
from ...inputs.columns.cells import Table
from ...inputs.decisions import accounting, decide
from ...inputs.observed import observed_in
from ...inputs.selection.areas import several_areas
from ...inputs.table import read_table
from .choices import Ask, asks_in, column_ask
from .fields import Form, Number
from .wording import LABELS, in_page_words, options_in, without_advice

VIRUSES = {
    "winter": "Flu, RSV, COVID-19 and norovirus together",
    "flu": "Flu",
    "rsv": "RSV",
    "covid": "COVID-19",
    "norovirus": "Norovirus",
}
SOURCES = {"usual": "A usual winter (2023-24)", "hard": "A hard winter (2022-23)", "file": "My own file"}
CONTENTS = {
    "admissions": "New admissions",
    "both": "New admissions and occupied beds",
    "beds": "Occupied beds only",
}
FILE_BEDS = Number("file_beds", LABELS["beds"], 1, 1_000_000, blank="This hospital's")

WINTER = Number("winter", "Year in which the winter begins", 1900, 2149, whole=True, blank="The best covered")


class Curve(NamedTuple):
    """Days are numbered where a file has no dates."""

    name: str
    days: list[Any]
    values: list[float]


@dataclass
class Wave:
    """`beds` are those that the file's counts belong to, unless they are already `per_bed`."""

    preset: str
    source: str
    file: Path | None = None
    contents: str = "admissions"
    choices: Choices = field(default_factory=Choices)
    beds: float | None = None
    per_bed: bool = False
    asks: list[Ask] = field(default_factory=list)
    admissions: list[Curve] = field(default_factory=list)
    observed: list[Curve] = field(default_factory=list)
    account: list[str] = field(default_factory=list)

    @property
    def settled(self) -> dict[str, Any]:
        return _given(**vars(self.choices))


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}


@cache
def shipped(preset: str, season: str = "usual") -> Any:
    return load(preset, {"season": season})


def read_wave(form: Form, file: Path | None, beds: int | None) -> Wave:
    """`beds` are the hospital's, if step 1 is in order."""
    wave = Wave(form.choice("virus", VIRUSES), form.choice("source", SOURCES))
    if wave.source != "file":
        wave.admissions = _season(shipped(wave.preset, wave.source), beds) if beds else []
    elif file is None:
        form.errors["wave_file"] = "Choose the file that holds your figures."
    else:
        wave.file, wave.contents = file, form.choice("contents", CONTENTS)
        stated = form.number(FILE_BEDS)
        if (series := _settle(form, wave, file)) is not None:
            _set_beds(form, wave, series, stated, beds)
    return wave


def winter_keys(form: Form, wave: Wave) -> dict[str, Any]:
    """The wave as keys of a scenario. A file's winter is named, so that the report need not warn of it."""
    if not wave.file:
        return {"season": wave.source}
    year, reading = form.number(WINTER), wave.settled | _given(file_beds=wave.beds)
    if form.errors:
        return {}
    with form.beside(WINTER.id if year else "wave_file"):
        start, warnings = _laid_on_winter(wave.preset, wave.file, year, **reading)
        form.notes += [in_page_words(each) for each in warnings if "start_date" not in each]
        return {"start_date": start, "admissions": {"file": wave.file.name, **reading}}
    return {}


@lru_cache(maxsize=4)
def _laid_on_winter(preset: str, file: Path, year: int | None, **reading: Any) -> tuple[date, list[str]]:
    start = {"start_date": shipped(preset).settings.start_date.replace(year)} if year else {}
    with collecting(quiet=True):
        scenario = load(preset, {"admissions": {"file": str(file), **reading}, **start})
    return scenario.settings.start_date, list(scenario.origin.wave_warnings)


def _season(scenario: Any, beds: int) -> list[Curve]:
    settings = scenario.settings
    days = _days(settings.start_date, settings.days)
    return [
        Curve(own.disease.name, days, [beds * each for each in catchment.admissions_per_bed[-len(days) :]])
        for own, catchment in zip(settings.each_pathogen, scenario.catchments[0].each, strict=True)
    ]


def _days(first: date | None, count: int) -> list[Any]:
    return [first + timedelta(day) if first else day for day in range(count)]


def _set_beds(
    form: Form, wave: Wave, series: list[Admissions], stated: float | None, own: int | None
) -> None:
    wave.per_bed = any(each.per_bed for each in series)
    if wave.per_bed:
        if stated:
            form.errors[FILE_BEDS.id] = "The file's figures are already per bed, so leave this empty."
        return
    region = series[0].region if series else None
    wave.beds = stated or (region.beds if region else own)
    if wave.beds:
        form.notes.append(f"These are taken as the figures for {wave.beds:,} beds.")


def _settle(form: Form, wave: Wave, file: Path) -> list[Admissions] | None:
    """Read the file, and again with each answer, until the reader has nothing more to ask."""
    while True:
        table, series, messages = _read(wave, file)
        asks = [column_ask(table)] if table and wave.contents != "beds" else []
        asks += [ask for message in messages for ask in asks_in(message, file, table)]
        if _take_answer(form, wave, asks):
            continue
        if series is None:
            _refuse(form, wave, messages[0])
        else:
            form.notes += map(in_page_words, messages)
        return series


def _take_answer(form: Form, wave: Wave, asks: list[Ask]) -> bool:
    """Add the new questions to the wave's, up to the first that has an answer."""
    for ask in asks:
        if all(ask.label != earlier.label for earlier in wave.asks):
            wave.asks.append(ask)
            if place := form.choice(ask.id, ask.listed):
                wave.choices = ask.answered(wave.choices, place)
                return True
    return False


def _refuse(form: Form, wave: Wave, message: str) -> None:
    wave.admissions, wave.observed, wave.account = [], [], []
    if any(ask.option in options_in(message) for ask in wave.asks):
        form.errors["asks"] = f"{in_page_words(without_advice(message))} Choose above, or change the file."
    else:
        form.errors["wave_file"] = in_page_words(message)


@lru_cache(maxsize=4)
def _table(file: Path, sheet: str | None) -> tuple[Table, list[str], list[str]]:
    """With its decisions and warnings. No upload's path is used twice."""
    with collecting(quiet=True) as warnings, accounting() as account:
        return read_table(file, Choices(sheet=sheet)), account, warnings


def _read(wave: Wave, file: Path) -> tuple[Table | None, list[Admissions] | None, list[str]]:
    """The table and the series with their warnings; or as much as was read, with the error."""
    table, settings = None, shipped(wave.preset).settings
    try:
        table, decided, warned = _table(file, wave.choices.sheet)
        with collecting(quiet=True) as warnings, accounting() as account:
            series = {} if wave.contents == "beds" else _admissions(table, wave.choices, settings)
            wave.observed = [] if wave.contents == "admissions" else _observed(table, wave, settings, series)
    except InputError as error:
        return table, None, [str(error)]
    wave.admissions = [
        Curve(name, _days(each.first_date, len(each.values)), each.values.tolist())
        for name, each in series.items()
    ]
    wave.account = [in_page_words(sentence) for sentence in (*decided, *account)]
    return table, list(series.values()), [*warned, *warnings]


def _admissions(table: Table, choices: Choices, settings: Any) -> dict[str, Admissions]:
    found, several = {}, len(settings.pathogens) > 1
    for name, own in zip(settings.pathogens, settings.each_pathogen, strict=True):
        try:
            first, *others = admissions_in(table, choices, pathogen=name)
        except PathogenAbsent:
            if not several:
                raise
            decide(f"The file has no {own.disease.name}. A comparison gives that its usual winter.")
            continue
        if others:
            raise several_areas(table.path, [each.area for each in (first, *others)])
        if first.names_pathogen or not several:
            found[own.disease.name] = first
        else:
            raise InputError(f"Nothing shows which virus '{table.path}' counts. Choose one under Virus.")
    if not found:
        raise InputError(f"'{table.path}' has admissions for none of these viruses.")
    return found


def _observed(table: Table, wave: Wave, settings: Any, series: dict[str, Admissions]) -> list[Curve]:
    read = [each.reading["values"] for each in series.values()]
    choices = replace(wave.choices, column=None)
    found = observed_in(table, streams_of(settings), choices, besides=read)
    curves = [
        Curve(name.replace("_", " "), sorted(values), [values[day] for day in sorted(values)])
        for name, values, _ in found
        if values
    ]
    if not curves:
        raise InputError(f"'{table.path}' has only blank cells for its occupied beds.")
    return curves
