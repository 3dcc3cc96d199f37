"""Numbers and names as people read them."""

import math
from datetime import date
from typing import Any

_STREAMS = {
    "hospital_onset_8plus": "cases with onset in hospital",
    "pillar2": "community tests (pillar 2)",
    "variant": "Delta among typed cases",
    "react": "REACT survey",
    "euroimmun": "serology (EuroImmun)",
    "roche": "serology (Roche N)",
}
_CAPITALS = ("covid", "icu", "rsv", "pcr", "ffp3")


def number(value: float, kind: str = "count") -> str:
    if math.isnan(value):
        return "-"
    if kind == "share":
        return f"{value:.1%}"
    if kind == "ratio":
        return f"{value:.2f}"
    return f"{value + 0:,.0f}" if abs(value) >= 10 or value == round(value) else f"{round(value, 1) + 0:.1f}"


def interval(low: float, high: float, kind: str = "count") -> str:
    return "-" if math.isnan(low) else f"{number(low, kind)} to {number(high, kind)}"


def percent(value: float, low: float = math.nan, high: float = math.nan) -> str:
    if math.isnan(value):
        return "-"
    return f"{round(value):,}%" + ("" if math.isnan(low) else f" ({round(low):,} to {round(high):,})")


def chance(probability: float) -> str:
    """An ensemble is too small to make anything certain."""
    if math.isnan(probability):
        return "-"
    return ">99%" if probability > 0.99 else "<1%" if probability < 0.01 else f"{probability:.0%}"


def lowered(label: str) -> str:
    """Abbreviations keep their capitals."""
    return label if label[:2].isupper() else label[0].lower() + label[1:]


def raised(words: str) -> str:
    return words[:1].upper() + words[1:]


def listed(parts: list[str], word: str = "and") -> str:
    return f" {word} ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def day(when: date) -> str:
    return f"{when.day} {when:%B %Y}"


def rough(value: float) -> str:
    """To three figures, for a reader who might take more for precision."""
    return number(float(f"{value:.3g}"))


def with_error(value: float, error: float) -> str:
    """Both to the precision that the error allows."""
    if math.isnan(error) or error == 0:
        return number(value)
    digits = min(max(1 - math.floor(math.log10(error) + 0.5), 0), 6)
    return f"{value:,.{digits}f} +/- {error:,.{digits}f}"


def setting(value: Any) -> str:
    if isinstance(value, float):
        return number(value) if math.isnan(value) or 1000 <= abs(value) < 1e12 else f"{value:.4g}"
    return "-" if value is None else str(value)


def outcome_name(column: str) -> str:
    words = (word.upper() if word in _CAPITALS else word for word in column.split("_"))
    return raised(_STREAMS.get(column) or " ".join(words))


def printable(text: str) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
