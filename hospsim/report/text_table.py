"""Plain tables and paragraphs, 80 columns wide, that read the same in a terminal, a log and a notebook."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from .wording import printable

WIDTH = 80
_GAP = 2
_CONSOLE = Console(force_jupyter=False, width=WIDTH)  # only to wrap with
_NARROWEST, _WIDEST = 24, 44  # for a column of words that has to wrap


class Table(NamedTuple):
    header: Sequence[str]
    rows: Iterable[Sequence[str]]
    left: int = 1


Blocks = Iterator[str | Table]  # paragraphs and tables, for the terminal and the report alike


class _Column(NamedTuple):
    title: str
    cells: list[str]
    words: bool

    def width(self, most: int) -> int:
        """Words and titles wrap to about `most`. A figure never wraps."""
        cells = max(map(cell_len, self.cells), default=0)
        texts = [self.title, *self.cells * self.words]
        longest_word = max((cell_len(word) for text in texts for word in text.split()), default=1)
        if self.words:
            return max(min(max(cells, cell_len(self.title)), most), min(longest_word, _WIDEST))
        title = cell_len(self.title) if most == WIDTH else min(longest_word, _NARROWEST)
        return max(cells, title, 1)


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns hold words, and the rest numbers.

    A table that is too wide wraps its words. If that is not enough, its columns go on in another table.
    """
    cells = [list(map(printable, row)) for row in rows]
    columns = [
        _Column(printable(title), [row[place] for row in cells], place < left)
        for place, title in enumerate(header)
    ]
    first, above = columns[0], ""
    if (
        cell_len(first.title) > max([_NARROWEST, *map(cell_len, first.cells)])
        and _span(columns, WIDTH) > WIDTH
    ):
        above, columns[0] = f"{paragraph(first.title)}\n", first._replace(title="")
    return above + "\n\n".join(map(_drawn, _divided(columns)))


def _span(columns: list[_Column], most: int = _NARROWEST) -> int:
    return sum(column.width(most) + _GAP for column in columns) - _GAP


def _divided(columns: list[_Column]) -> list[list[_Column]]:
    """Into the fewest tables that fit, of much the same width."""
    if _span(columns) <= WIDTH:
        return [columns]
    labels = _labels(columns)
    others = [column for column in columns if not any(column is label for label in labels)]
    ways = [_packed(labels, others, room) for room in range(_NARROWEST, WIDTH + 1)]
    return min(ways, key=len)


def _labels(columns: list[_Column]) -> list[_Column]:
    """The first column, and another of words if it takes that to tell the rows apart."""
    first, *others = columns

    def told_apart(labels: list[_Column]) -> int:
        return len(set(zip(*(label.cells for label in labels), strict=True)))

    return max([[first], *([first, other] for other in others if other.words)], key=told_apart)


def _packed(labels: list[_Column], others: list[_Column], room: int) -> list[list[_Column]]:
    tables = [labels + others[:1]]
    for column in others[1:]:
        if _span([*tables[-1], column]) > room:
            tables.append(labels.copy())
        tables[-1].append(column)
    return tables


def _widths(columns: list[_Column]) -> list[int]:
    most = next((most for most in range(WIDTH, _NARROWEST, -1) if _span(columns, most) <= WIDTH), _NARROWEST)
    widths = [column.width(most) for column in columns]
    while sum(widths) + _GAP * (len(widths) - 1) > WIDTH:  # Names with no spaces have to be broken.
        widths[max(range(len(widths)), key=lambda place: (columns[place].words, widths[place]))] -= 1
    return widths


def _drawn(columns: list[_Column]) -> str:
    widths = _widths(columns)
    titles = [_wrapped(column.title, width) for column, width in zip(columns, widths, strict=True)]
    lines = list(zip_longest(*(reversed(title) for title in titles), fillvalue=""))[::-1]
    depth = len(lines)
    for row in zip(*(column.cells for column in columns), strict=True):
        lines += zip_longest(_hanging(row[0], widths[0]), *map(_wrapped, row[1:], widths[1:]), fillvalue="")
    drawn = [(" " * _GAP).join(map(_aligned, line, widths, columns)).rstrip() for line in lines]
    return "\n".join([*drawn[:depth], "-" * (sum(widths) + _GAP * (len(widths) - 1)), *drawn[depth:]])


def _aligned(text: str, width: int, column: _Column) -> str:
    padding = " " * (width - cell_len(text))
    return text + padding if column.words else padding + text


def _hanging(label: str, width: int) -> list[str]:
    """Its later lines are indented, so that they are not taken for rows."""
    first, *later = _wrapped(label, width)
    rest = _wrapped(label[len(first) :].lstrip(), max(width - _GAP, 1)) if later else []
    return [first, *(" " * _GAP + line for line in rest)]


def _wrapped(text: str, width: int) -> list[str]:
    if cell_len(text) <= width and "\n" not in text:
        return [text]
    return [line.plain.rstrip() for line in Text(text).wrap(_CONSOLE, width)]


def paragraph(text: str, width: int = WIDTH) -> str:
    return "\n".join(_wrapped(printable(text), width))
