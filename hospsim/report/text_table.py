"""Plain tables that read the same in a terminal, a log and a notebook."""

import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from .wording import printable

_RULE_UNDER_HEAD = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
WIDTH = 100


class Table(NamedTuple):
    header: Sequence[str]
    rows: Iterable[Sequence[str]]
    left: int = 1


Blocks = Iterator[str | Table]  # paragraphs and tables, for the terminal and the report alike


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns hold words, and the rest numbers."""
    table = RichTable(box=_RULE_UNDER_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for column, title in enumerate(header):
        table.add_column(Text(printable(title)), justify="left" if column < left else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    written = io.StringIO()
    Console(file=written, width=1000, color_system=None, force_jupyter=False).print(table)
    return "\n".join(line.rstrip() for line in written.getvalue().splitlines())


def paragraph(text: str) -> str:
    return textwrap.fill(printable(text), WIDTH, break_long_words=False, break_on_hyphens=False)
