"""Tables with a column for each day, made long."""

from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from ...errors import InputError
from .kinds import DATE, DIGIT, FORMULA, NUMBER, check_headings, is_total, kind, resembles_date, shape
from .rows import Row, Rows, check_cells

_SAMPLE_CELLS = 1000


def find_days(head: list[Row]) -> int | None:
    """Which of the first rows is a row of dates over numbers."""
    shapes = [shape(row) for row in head]
    has_dates = [DATE in each for each in shapes]
    for index, row in enumerate(head):
        # Formulas are headings only if the table's dates are nowhere else.
        long = 2 * sum(has_dates[index + 1 :]) >= len(head) - index - 1
        dated = [p for p, each in enumerate(shapes[index]) if each == DATE or (each == FORMULA and not long)]
        side_by_side = len(dated) > 1 and dated[-1] - dated[0] < 2 * len(dated)
        if side_by_side and _over_numbers(row, dated, head[index + 1 :]):
            return index
    return None


def _over_numbers(row: Row, dated: list[int], others: list[Row]) -> bool:
    """Formulas count as numbers only under a row that cannot itself be data."""
    under = (other.cells[place] for other in others for place in dated if place < len(other.cells))
    below = [kind(cell) for cell in islice(under, _SAMPLE_CELLS) if cell]
    only_dates = not {NUMBER, FORMULA} & set(shape(row))
    return below.count(NUMBER) + only_dates * below.count(FORMULA) > len(below) / 2


def melt(rows: Rows, first: int) -> tuple[Row, Rows]:
    """A row for each cell under a date. Where tables are stacked, each one's title names its measure."""
    heading, kinds = rows[first], rows.lexicon.each(kind, np.int8)
    values = (kinds == FORMULA) | rows.lexicon.each(lambda cell: bool(DIGIT.search(cell)))
    days = set(_days(heading))
    labels = [p for p, cell in enumerate(heading.cells) if p not in days and not is_total(cell)]
    parts, numbers, size = [], [], 0
    title, measure = _last_title(rows.take(slice(first))), 0
    for heading, block in _stacked(rows, first, kinds):
        places, measure = _days(heading), title or measure
        size += len(block) * len(places)
        check_cells(rows.path, size * (len(labels) + 3) // 2)
        rows.lexicon.budget.spend(
            300 + len(heading.cells) + len(block) * len(places) * (1 + len(labels) // 8), "rows"
        )
        is_data = _is_data(block.at(places), kinds, values)
        title, block = _last_title(block.take(~is_data)), block.take(is_data)
        _check_widths(heading, block, kinds)
        parts.append(_long(block, labels, heading, places, measure))
        numbers.append(np.repeat(block.numbers, len(places)))
    matrix, heading = np.concatenate(parts) if len(parts) > 1 else parts[0], rows[first]
    header = [*(heading.cells[place] for place in labels), "date", "value", "measure"]
    if (matrix[:, -1] == matrix[:1, -1]).all():
        matrix[:, -1] = 0
        header.pop()
    return Row(heading.number, header), Rows.of_matrix(rows.lexicon, matrix, np.concatenate(numbers))


def _days(heading: Row) -> list[int]:
    """The places of its dates. A mistyped date among them is kept, to be refused and not lost as a label."""
    places = [place for place, each in enumerate(shape(heading)) if each == DATE] or [0]
    start, end = places[0], places[-1]
    while start > 0 and _is_day(heading.cells[start - 1], heading.cells[start]):
        start -= 1
    while end + 1 < len(heading.cells) and _is_day(heading.cells[end + 1], heading.cells[end]):
        end += 1
    return [place for place in range(start, end + 1) if resembles_date(heading.cells[place])]


def _is_day(cell: str, neighbour: str) -> bool:
    return resembles_date(cell, most_words=sum(map(str.isalpha, neighbour)) > 2)


def _stacked(rows: Rows, first: int, kinds: np.ndarray) -> Iterator[tuple[Row, Rows]]:
    """Each row of dates, and the rows under it. A row of data may have dates among its labels."""
    dates, numbers, formulas = (rows.count(kinds == each) for each in (DATE, NUMBER, FORMULA))
    corner = rows.at([0])[:, 0]
    same_corner = (corner == corner[first]) & (corner != 0) & (numbers == 0)
    heads = (dates + formulas > 1) & ((dates > numbers) | (dates >= dates[first]) | same_corner)
    starts = [first, *(np.flatnonzero(heads[first + 1 :]) + first + 1).tolist()]
    for start, end in pairwise([*starts, len(rows)]):
        check_headings(rows, heading := rows[start])
        yield heading, rows.take(slice(start + 1, end))


def _is_data(under: np.ndarray, kinds: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Rows with a number or a formula under a date, or with the likes of '<5' under most."""
    found = kinds[under]
    mostly = np.count_nonzero(values[under], axis=1) > max(under.shape[1] / 2, 1)
    return mostly | ((found == NUMBER) | (found == FORMULA)).any(axis=1)


def _last_title(rows: Rows) -> int:
    """The code of the last cell that is alone in its row, or 0."""
    for start, width in zip(rows.starts[::-1].tolist(), rows.widths[::-1].tolist(), strict=True):
        if not any(rows.codes[start : start + width - 1].tolist()):
            return int(rows.codes[start + width - 1])
    return 0


def _check_widths(heading: Row, block: Rows, kinds: np.ndarray) -> None:
    """A number past the last heading in only a few rows shows that their cells have slipped."""
    past = kinds[block.at([len(heading.cells)])[:, 0]] == NUMBER
    if 0 < 2 * np.count_nonzero(past) <= len(block):
        raise too_wide(block, block[int(past.argmax())], heading)


def too_wide(rows: Rows, row: Row, header: Row) -> InputError:
    return InputError(
        f"'{rows.path}', row {row.number}: {len(row.cells)} cells, but the header in row {header.number} "
        f"names {len(header.cells)}. Give every column a heading; in a text file, put quotation marks around "
        "any cell that holds the delimiter."
    )


def _long(block: Rows, labels: list[int], heading: Row, days: list[int], measure: int) -> np.ndarray:
    cells = np.empty((len(block), len(days), len(labels) + 3), np.int32)
    cells[:, :, :-3] = block.at(labels)[:, None]
    cells[:, :, -3] = [block.lexicon[heading.cells[place]] for place in days]
    cells[:, :, -2] = block.at(days)
    cells[:, :, -1] = measure
    return cells.reshape(-1, len(labels) + 3)
