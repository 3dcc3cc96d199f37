"""Finding the table among a file's rows: its header, its notes, and whether it has a column for each day."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from statistics import mode

from ...errors import InputError, warn
from ...names import name_key
from ..columns.cells import SAMPLE_ROWS
from ..columns.date_spellings import is_date
from ..columns.numeric import is_number
from ..columns.vocabulary import TOTAL, means
from .rows import Row, check_cells

_TEXT, _NUMBER, _DATE = range(3)


@lru_cache(maxsize=1 << 14)
def _kind(cell: str) -> int:
    return _DATE if is_date(cell) else _NUMBER if is_number(cell) else _TEXT


def _shape(row: Row) -> tuple[int, ...]:
    return tuple(map(_kind, row.cells))


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def holds_table(rows: list[Row]) -> bool:
    """As against a sheet of notes, whose rows are text, or a label and a value."""
    with_numbers = [row for row in rows if _NUMBER in _shape(row)]
    return (
        len(with_numbers) > 2
        or any(sum(map(bool, _shape(row))) > 1 for row in with_numbers)
        or (sum(_DATE in _shape(row) for row in rows) > 3)
    )


def outline(path: Path, rows: list[Row], named: bool) -> tuple[list[Row], Row, list[Row]]:
    """The titles, the header and the data. If `named`, the first row is the header."""
    rows = [row for row in rows if not _is_comment(row)] or rows
    head = rows[:SAMPLE_ROWS]
    if wide := next((row for row in head if _heads_days(row, head)), None):
        return [row for row in head if row.number < wide.number], *_melt(path, rows, wide)
    header = rows[0] if named else _find_header(path, head)
    body = [row for row in rows if row.number > header.number and row.cells != header.cells]
    body = _without_notes(path, body)
    return [row for row in head if row.number < header.number], _fitted(path, header, body), body


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and row.cells[0] not in ("#", "#N/A") and len(_filled(row)) == 1


def _heads_days(row: Row, head: list[Row]) -> bool:
    dated = [place for place, cell in enumerate(row.cells) if _kind(cell) == _DATE]
    below = [
        other.cells[p] for other in head if other.number > row.number for p in dated if p < len(other.cells)
    ]
    numbers = sum(_kind(cell) == _NUMBER for cell in below[:1000])
    return (
        len(dated) > 1
        and dated[-1] - dated[0] < 2 * len(dated)
        and numbers > sum(map(bool, below[:1000])) / 2
    )


def _melt(path: Path, rows: list[Row], first: Row) -> tuple[Row, list[Row]]:
    """A row for each cell under a date. Where tables are stacked, each one's title names its measure."""
    labels = [
        p for p, cell in enumerate(first.cells) if _kind(cell) != _DATE and not means(TOTAL, name_key(cell))
    ]
    check_cells(path, sum(len(row.cells) for row in rows) * (len(labels) + 3) // 2)
    melted = list(_cells_under_dates(rows, first, labels))
    header = [*(first.cells[place] for place in labels), "date", "value", "measure"]
    if len({row.cells[-1] for row in melted}) == 1:
        header, melted = header[:-1], [Row(row.number, row.cells[:-1]) for row in melted]
    return Row(first.number, header), melted


def _cells_under_dates(rows: list[Row], first: Row, labels: list[int]) -> Iterator[Row]:
    days: list[tuple[int, str]] = []
    title = measure = ""
    for row in rows:
        shape = _shape(row)
        if row.number >= first.number and shape.count(_DATE) > 1:
            days = [(place, row.cells[place]) for place, kind in enumerate(shape) if kind == _DATE]
            measure, title = title or measure, ""
        elif days and any(place < len(shape) and shape[place] == _NUMBER for place, _ in days):
            cells = row.cells + [""] * max(len(first.cells), days[-1][0] + 1)
            named = [cells[place] for place in labels]
            yield from (Row(row.number, [*named, day, cells[place], measure]) for place, day in days)
        elif len(_filled(row)) == 1:
            title = _filled(row)[0]


def _find_header(path: Path, rows: list[Row]) -> Row:
    """The first row of names above a typical row of data. Titles stand above other kinds of row."""
    shapes = [_shape(row) for row in rows]
    if len(rows) < 2:
        raise InputError(
            f"'{path}' needs a row of column names, such as 'date,admissions', with rows of data below it."
        )
    typical = mode([shape for shape in reversed(shapes) if any(shape)] or shapes[-1:])
    first = shapes.index(typical)
    wide_enough = min(len(typical), 2)
    names = [i for i, row in enumerate(rows[:first]) if len(row.cells) >= wide_enough and not any(shapes[i])]
    names = names or [i for i in range(first) if len(shapes[i]) >= len(typical) and _DATE not in shapes[i]]
    if not names:
        return Row(rows[first].number - 1, [""] * len(typical)) if _DATE in typical else rows[0]
    # Of a title, a header and a row of units, the header has the most names.
    names = [index for index in names if not _is_units(rows[index])] or names
    return rows[max(reversed(names), key=lambda index: min(_count_names(rows[index]), len(typical)))]


def _is_units(row: Row) -> bool:
    return all(cell[0] in "([#-" or "/" in cell or "yy" in cell.casefold() for cell in _filled(row))


def _count_names(row: Row) -> int:
    return len({name_key(cell) for cell in row.cells} - {""})


def _without_notes(path: Path, body: list[Row]) -> list[Row]:
    if not body:
        raise InputError(f"'{path}' has a row of column names, with no rows of data below it.")
    typical = mode(map(_shape, body[:SAMPLE_ROWS]))
    end = len(body)
    while end > 1 and _is_footer(body[end - 1], typical):
        end -= 1
    kept = [row for row in body[:end] if not _is_note(row, typical)]
    if len(kept) < len(body):
        numbers = {row.number for row in kept}
        first = next(row for row in body if row.number not in numbers)
        warn(
            f"'{path}': left out {len(body) - len(kept)} row(s) of notes or totals (the first is row "
            f"{first.number})."
        )
    return kept


def _is_note(row: Row, typical: tuple[int, ...]) -> bool:
    """A row without a digit in a table of dates; elsewhere, text alone on its row."""
    if _DATE in typical:
        return not any(character.isdigit() for cell in row.cells for character in cell)
    return len(typical) > 1 and any(typical) and len(row.cells) == 1 and " " in row.cells[0]


def _is_footer(row: Row, typical: tuple[int, ...]) -> bool:
    shape, first = _shape(row), _filled(row)[0]
    if _DATE not in typical:
        return means(TOTAL, name_key(first)) and first.casefold() != "all" and any(typical)
    in_words = not first[0].isdigit() or len(first) < 4 or len(first) > 30
    return (
        in_words
        and (typical.index(_DATE) >= len(shape) or shape[typical.index(_DATE)] != _DATE)
        and (
            _NUMBER not in shape
            or means(TOTAL, name_key(first))
            or len(shape) < len(typical)
            or typical[0] == _DATE
        )
    )


def _fitted(path: Path, header: Row, body: list[Row]) -> Row:
    """The header, with a place for the row names that R writes without one."""
    longer = [row for row in body if len(row.cells) > len(header.cells)]
    if not longer:
        return header
    row_names = {row.cells[0] for row in body}
    one_more = 2 * len(longer) > len(body) and all(len(row.cells) == len(header.cells) + 1 for row in longer)
    if one_more and len(row_names) == len(body) and not is_date(body[0].cells[0]):
        return Row(header.number, ["", *header.cells])
    raise InputError(
        f"'{path}', row {longer[0].number}: {len(longer[0].cells)} cells, but the header in row "
        f"{header.number} "
        f"names {len(header.cells)}. Put quotation marks around any cell that holds the delimiter."
    )
