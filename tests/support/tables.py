"""Made-up tables, and what `hospsim inspect` makes of them."""

import json
from datetime import date, timedelta
from pathlib import Path

from small import cli

COUNTS = [6, 9, 4, 8, 11, 5, 7, 12]
LESSER = [2, 0, 3, 1, 2, 4, 0, 1]
THIRD = [3, 5, 1, 9, 2, 2, 8, 4]
MONDAY = date(2025, 1, 6)


def added(*series):
    return [sum(each) for each in zip(*series, strict=True)]


def table(header, rows=None, first=MONDAY, step=1, spelling="%F"):
    """`rows` gives, for the cells between each date and its number, the numbers; or just the numbers."""
    rows = rows if isinstance(rows, dict) else {"": rows or COUNTS}
    lines = [
        ",".join([f"{first + timedelta(step * place):{spelling}}", *filter(None, [labels]), str(number)])
        for labels, numbers in rows.items()
        for place, number in enumerate(numbers)
        if number is not None
    ]
    return "\n".join([header, *lines]) + "\n"


def _file(source):
    if isinstance(source, str):
        Path("file.csv").write_text(source, encoding="utf-8")
        return "file.csv"
    return source


def read(source, *options):
    return json.loads(cli("inspect", _file(source), "--json", *options).stdout)


def refused(source, *options):
    return cli("inspect", _file(source), *options, code=2).stderr


def assert_names(message, words):
    assert [word for word in words if word not in message] == [], message
