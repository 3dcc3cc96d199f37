"""The command line's messages, for someone who has only the page."""

import re

LABELS = {
    "sheet": "Sheet",
    "column": "Column of admissions",
    "date_column": "Column of dates",
    "date_order": "Order of day and month",
    "week_dates": "Day that dates a week",
    "area": "Hospital or area",
    "where": "Rows to keep",
    "beds": "Beds that the file covers",
    "threshold": "Beds to plan for",
}
_IN_UPLOADS = re.compile(r"'[^']*?[/\\]uploads[/\\]\d+[/\\](?:wave|wards)-|'(?:wave|wards)-")
_FLAG = re.compile(r"(?<![\w'-])--([a-z-]+)")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


def in_page_words(message: str) -> str:
    """Files go by their names, and options by their fields. Advice that no field can follow is left out."""
    first, *others = _SENTENCE_END.split(_IN_UPLOADS.sub("'", message))
    kept = [each for each in others if set(options_in(each)) <= LABELS.keys()]
    return _FLAG.sub(_label, " ".join([first, *kept]))


def _label(flag: re.Match[str]) -> str:
    label = LABELS.get(flag[1].replace("-", "_"))
    return f"\u201c{label}\u201d" if label else flag[0]


def options_in(message: str) -> list[str]:
    return [flag.replace("-", "_") for flag in _FLAG.findall(message)]


def without_advice(message: str) -> str:
    """What was found, for a place where the advice on options would not help."""
    first, *others = _SENTENCE_END.split(message)
    return " ".join([first, *(each for each in others if not options_in(each))])
