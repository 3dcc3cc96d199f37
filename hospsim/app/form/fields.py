"""Values as the browser sends them, and the messages that go beside them."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError, collecting
from .wording import in_page_words

_NUMBER = re.compile(r"-?(\d{1,15}|[1-9]\d{0,2}(,\d{3}){1,4})(\.\d{0,15})?|-?\.\d{1,15}")


@dataclass(frozen=True)
class Number:
    """A box for a number. One that has a `blank`, which says what then holds, may be left empty."""

    id: str
    label: str
    least: float
    most: float
    whole: bool = False
    example: str = ""
    blank: str = ""

    def read(self, text: str) -> float | None:
        if not text and self.blank:
            return None
        value = float(text.replace(",", "")) if _NUMBER.fullmatch(text) else None
        if value is None or not self.least <= value <= self.most or (self.whole and value % 1):
            kind = "a whole number" if self.whole else "a number"
            mark = " Write decimals with a point." * (value is None and "," in text)
            most = written(self.most) if self.least < 1000 else self.most  # A year has no comma.
            raise InputError(f"Give {kind} from {self.least:.15g} to {most}.{mark}")
        return value if value % 1 else int(value)


def written(value: float) -> str:
    return f"{value:,.15g}"


@dataclass
class Form:
    """`sent` gives a field's value, or None. A field that is at fault reads as None, and joins `errors`."""

    sent: Callable[[str], Any]
    errors: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def text(self, name: str) -> str:
        value = self.sent(name)
        return "" if value is None else str(value).strip()

    def choice(self, name: str, choices: Collection[str]) -> str:
        """The first, until the browser has sent one of them."""
        return text if (text := self.text(name)) in choices else next(iter(choices))

    def number(self, box: Number) -> Any:
        with self.beside(box.id):
            return box.read(self.text(box.id))
        return None

    @contextmanager
    def beside(self, name: str) -> Iterator[None]:
        """An error in the block ends it, and is shown beside this field. Its warnings become notes."""
        try:
            with collecting(quiet=True) as found:
                yield
        except InputError as error:
            self.errors.setdefault(name, in_page_words(str(error)))
        else:
            self.notes += map(in_page_words, found)
