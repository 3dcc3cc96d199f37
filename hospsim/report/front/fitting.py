"""The size of type at which a first page fits on A4. A report runs no script, so this is estimated."""

import math
from collections.abc import Iterable, Sequence

from .parts import Front, Ledger

_SIZES = (10.0, 9.5, 9.0, 8.5, 8.0, 7.5, 7.0)  # points, as are all lengths here
_WIDTH, _HEIGHT = 504, 745  # within the margins
_LETTER, _LINE = 0.55, 1.3  # of the size, in a wide typeface
_HEADING, _NAME_COLUMN = 2.2, 0.19  # in lines; and of the width
SMALLEST_FIGURE = 0.72  # of its drawn size


def type_size(front: Front, warnings: Sequence[str], caption: str, figure_inches: float) -> float:
    """With very many warnings nothing fits, and it is what follows them that goes on to a second page."""
    room = _HEIGHT - SMALLEST_FIGURE * 72 * figure_inches
    fitting = (size for size in _SIZES if _LINE * size * _page(front, warnings, caption, size) <= room)
    return next(fitting, _SIZES[-1])


def _page(front: Front, warnings: Sequence[str], caption: str, size: float) -> float:
    """In lines of that size, with the scales and the spaces of page.html."""
    return (
        _lines([front.question], size, 1.5, share=0.88)
        + _lines([front.setting + " " * 50, caption], size, 0.88)
        + _lines([" ".join(front.answer)], size, 1.12, share=0.94)
        + _lines([f"Warning: {text}" for text in warnings], size, 0.94, share=0.94)
        + 1.6 * (1 + bool(warnings))
        + 0.2 * len(warnings)
        + sum(_ledger(each, size) for each in front.ledgers)
        + max(_lines(points, size, 0.94, share=0.43) for points in (front.sure, front.depends))
        + 2 * _HEADING
    )


def _ledger(ledger: Ledger, size: float) -> float:
    names = [row[0] for row in ledger.rows]
    rows = sum(max(_lines([name.text], size, 0.88, _NAME_COLUMN), 1.7) + 0.4 for name in names)
    return _HEADING + 3.2 + rows + _lines([ledger.note, *(name.small for name in names)], size, 0.88)


def _lines(texts: Iterable[str], size: float, scale: float, share: float = 1) -> float:
    letters = share * _WIDTH / (_LETTER * size * scale)
    return scale * sum(math.ceil(len(text) / letters) for text in texts)
