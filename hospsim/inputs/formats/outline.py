"""Finding the table among a file's rows: its titles, its header and its notes."""

from collections.abc import Iterator
from itertools import islice
from statistics import mode
from typing import NamedTuple

import numpy as np

from ...errors import InputError, warn
from ...names import name_key
from ..columns.cells import SAMPLE_ROWS, UNCALCULATED
from ..columns.numeric import is_blank
from .kinds import (
    DATE,
    DIGIT,
    ERROR_VALUE,
    FORMULA,
    NUMBER,
    Shape,
    check_headings,
    filled,
    is_total,
    kind,
    resembles_date,
    shape,
)
from .rows import NAMES, Row, Rows
from .wide import find_days, melt, too_wide

_MOST_FOOTERS = 1000
_MOST_TITLE_CELLS = 200


class Outline(NamedTuple):
    titles: list[str]  # the cells above the header
    header: Row
    body: Rows


def outline(everything: Rows) -> Outline:
    rows = _without_comments(everything)
    head = rows.head(SAMPLE_ROWS)
    if (days := find_days(head)) is not None:
        header, body = melt(rows, days)
    else:
        header = head[0] if head and head[0].number == NAMES else _find_header(rows, head)
        check_headings(rows, header)
        body = _without_notes(rows.take((rows.numbers > header.number) & ~rows.equal_to(header.cells)))
        header = _fitted(header, body)
    if not len(body):
        raise _no_data(rows)
    above = everything.take(everything.numbers < header.number)
    return Outline(list(islice(_title_cells(above), _MOST_TITLE_CELLS)), header, body)


def _no_data(rows: Rows) -> InputError:
    return InputError(f"'{rows.path}' has a row of column names, with no rows of data below it.")


def _title_cells(above: Rows) -> Iterator[str]:
    for index in range(len(above)):
        yield from (cell.lstrip("# ") for cell in filled(above[index]) if cell != UNCALCULATED)


def _without_comments(rows: Rows) -> Rows:
    alone = rows.widths == 1
    if not alone.any():
        return rows
    comments = alone & (rows.numbers != NAMES) & rows.lexicon.each(_is_comment)[rows.codes[rows.starts]]
    return rows if comments.all() else rows.take(~comments)


def _is_comment(cell: str) -> bool:
    return cell.startswith("##") or (
        cell[:1] == "#" and cell not in ("#", "#N/A") and not ERROR_VALUE.fullmatch(cell)
    )


def _find_header(everything: Rows, rows: list[Row]) -> Row:
    """The first row of names above a typical row of data. Titles stand above other kinds of row."""
    if len(rows) < 2:
        raise InputError(
            f"'{everything.path}' needs a row of column names, such as 'date,admissions', with rows of data "
            "below it."
        )
    shapes = [shape(row) for row in rows]
    typical = mode([each for each in reversed(shapes) if any(each)] or shapes[-1:])
    model = rows[shapes.index(typical)]
    first = shapes.index(typical)
    while first > 0 and _is_like(rows[first - 1], model):
        first -= 1
    wide_enough = min(len(typical), 2)
    names = [i for i, row in enumerate(rows[:first]) if len(row.cells) >= wide_enough and not any(shapes[i])]
    names = names or [i for i in range(first) if len(shapes[i]) >= len(typical) and DATE not in shapes[i]]
    if not names:
        headless = DATE in typical or FORMULA in shapes[0]
        return Row(rows[first].number - 1, [""] * len(typical)) if headless else rows[0]
    # Of a title, a header and a row of units, the header has the most names.
    names = [index for index in names if not _is_units(rows[index])] or names
    return rows[max(reversed(names), key=lambda index: min(_count_names(rows[index]), len(typical)))]


def _is_like(row: Row, model: Row) -> bool:
    """Whether it is a row of data too, though its date is unknown or its numbers are missing."""
    pairs = list(zip(row.cells, model.cells, strict=False))
    dates = [(cell, usual) for cell, usual in pairs if kind(usual) != FORMULA and resembles_date(usual)]
    numbers = [cell for cell, usual in pairs if kind(usual) in (NUMBER, FORMULA)]
    if not dates:
        return any(numbers) and all(is_blank(cell) or kind(cell) in (DATE, FORMULA) for cell in numbers)
    if len(filled(row)) < min(len(filled(model)), 2) or not all(resembles_date(cell) for cell, _ in dates):
        return False
    return all(kind(a) == kind(b) for a, b in dates) or all(is_blank(n) or _is_value(n) for n in numbers)


def _is_units(row: Row) -> bool:
    return all(cell[0] in "([#-" or "/" in cell or "yy" in cell.casefold() for cell in filled(row))


def _count_names(row: Row) -> int:
    return len(set(map(name_key, set(row.cells))) - {""})


def _without_notes(body: Rows) -> Rows:
    if not len(body):
        raise _no_data(body)
    typical = mode(map(shape, body.head(SAMPLE_ROWS)))
    left_out = _notes(body, typical)
    for index in range(len(body) - 1, max(len(body) - _MOST_FOOTERS, 0), -1):
        if not _is_footer(body[index], typical):
            break
        left_out[index] = True
    if not left_out.any():
        return body
    first = body[int(left_out.argmax())]
    warn(
        f"'{body.path}': left out {np.count_nonzero(left_out)} row(s) of notes or totals (the first is row "
        f"{first.number}, '{filled(first)[0][:40]}')."
    )
    return body.take(~left_out)


def _notes(body: Rows, typical: Shape) -> np.ndarray:
    """Rows without a digit in a table of dates; elsewhere, text alone on its row."""
    if DATE in typical:
        return body.count(body.lexicon.each(_is_value)) == 0
    alone = (body.widths == 1) & (len(typical) > 1 and any(typical))
    return alone & body.lexicon.each(lambda cell: " " in cell)[body.codes[body.starts]]


def _is_value(cell: str) -> bool:
    return bool(DIGIT.search(cell) or cell == UNCALCULATED or ERROR_VALUE.fullmatch(cell))


def _is_footer(row: Row, typical: Shape) -> bool:
    found, first = shape(row), filled(row)[0]
    if DATE not in typical:
        return is_total(first) and first.casefold() != "all" and any(typical)
    place = typical.index(DATE)
    when = row.cells[place] if place < len(row.cells) else ""
    has_value = NUMBER in found or FORMULA in found
    if kind(when) == DATE or (resembles_date(when, 2 * has_value) and not is_total(first)):
        return False
    if FORMULA in found and not when and not is_total(first):
        return False
    in_words = not first[0].isdigit() or len(first) < 4 or len(first) > 30
    cut_short = len(found) < len(typical) and not (when and NUMBER in found[place + 1 :])
    return in_words and (not has_value or is_total(first) or cut_short or place == 0)


def _fitted(header: Row, body: Rows) -> Row:
    """The header, with a place for the row names that R writes without one."""
    longer = body.take(body.widths > len(header.cells))
    if not len(longer):
        return header
    one_more = 2 * len(longer) > len(body) and longer.widths.max() == len(header.cells) + 1
    if one_more and len(np.unique(body.at([0]))) == len(body) and kind(body[0].cells[0]) != DATE:
        return Row(header.number, ["", *header.cells])
    raise too_wide(body, longer[0], header)
