"""What a first page is made of."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...results.folder import Folder, experiment_of
from ...scenario.keys.hospital import HospitalSettings
from ..figures.canvas import Plate
from ..wording import day

UNCLEAR = "†"


class Cell(NamedTuple):
    text: str
    small: str = ""  # beneath it: a range, or a description


class Ledger(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str


class Front(NamedTuple):
    question: str
    setting: str
    answer: Sequence[str]  # two sentences
    draw: Callable[[], Plate | None]  # called for paper, and again for a phone
    ledgers: Sequence[Ledger] = ()
    sure: Sequence[str] = ()
    depends: Sequence[str] = ()
    doubts: Sequence[str] = ()  # shown as warnings, with the run's own
    further: Sequence[Ledger] = ()  # what the page had no room for


def unclear_note(rows: Sequence[Sequence[Cell]]) -> str:
    marked = any(cell.text.endswith(UNCLEAR) for row in rows for cell in row[1:])
    return f" {UNCLEAR} These runs cannot tell it from zero." * marked


def setting_of(folder: Folder) -> Iterator[str]:
    settings = experiment_of(folder).scenarios[0].settings
    yield from [f"The model: {settings.description}."] if settings.description else []
    period = f"from {day(settings.start_date)} to {day(settings.last_date)}"
    if isinstance(settings, HospitalSettings):
        yield f"It has {settings.bed_count:,} beds and {settings.staff_count:,} staff, and runs {period}."
    else:
        yield f"It runs {period}."
