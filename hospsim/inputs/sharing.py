"""One set of options for both a file of admissions and files of observed series."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import collecting
from .choices import Choices
from .selection.where import applies, names_places
from .table import read_table


def shared_out(choices: Choices, admissions: Path, observed: Sequence[Path]) -> tuple[Choices, Choices]:
    """Those of each side. An area, and each condition, goes to the files that have a column for it."""
    theirs = replace(choices, column=None)
    if not (observed and (choices.where or choices.area)):
        return choices, theirs
    reading = Choices(sheet=choices.sheet, where=choices.where)
    with collecting(quiet=True):
        own, *others = (
            None if path.is_dir() else read_table(path, reading) for path in (admissions, *observed)
        )
    tables, area = [table for table in others if table], choices.area
    mine = tuple(each for each in choices.where if own and applies(own, each))
    left = tuple(
        each for each in choices.where if each not in mine or any(applies(table, each) for table in tables)
    )
    if own and area and not names_places(own, area) and any(names_places(table, area) for table in tables):
        area = None
    return replace(choices, where=mine, area=area), replace(theirs, where=left)
