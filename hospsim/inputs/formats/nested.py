"""TOML and other nested documents, kept to a size that the code which walks them can bear."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from ...errors import InputError

MAX_DEPTH = 32
MAX_ITEMS = 500_000
MAX_KEYS = 10_000  # in one table
LONGEST_KEY = 1000
_LARGEST = 10**100
# A string that is never closed matches too, so that no part of the text is searched twice.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"\.(?:[^.=,\n]*+\.){{{MAX_DEPTH}}}")


def parse_toml(text: str, what: str) -> dict[str, Any]:
    """Raises `tomllib.TOMLDecodeError` for bad syntax. `what` names the text in other errors."""
    # tomllib's time and memory grow with the square of a key's depth.
    bare = _STRING_OR_COMMENT.sub("", text)
    if _DEEP_KEY.search(bare):
        raise _too_deep(what)
    if sum(map(bare.count, ".,=[{")) > MAX_ITEMS:
        raise InputError(f"{what} has more keys and values than the limit of {MAX_ITEMS:,}.")
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise _too_deep(what) from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:
        raise _too_large(what) from None
    check_document(document, what)
    return document


def check_document(value: Any, what: str, depth: int = 0) -> None:
    """Refuses deep nesting, long or countless keys, and huge integers. A dot in a key is a level."""
    if depth > MAX_DEPTH:
        raise _too_deep(what)
    if isinstance(value, Mapping):
        if len(value) > MAX_KEYS:
            raise InputError(f"{what} has a table with more keys than the limit of {MAX_KEYS:,}.")
        for name, inner in value.items():
            if len(name := str(name)) > LONGEST_KEY:
                raise InputError(f"{what} has a key longer than the limit of {LONGEST_KEY:,} characters.")
            check_document(inner, what, depth + 1 + name.count("."))
    elif isinstance(value, list | tuple):
        for inner in value:
            if type(inner) is not float:
                check_document(inner, what, depth + 1)
    elif isinstance(value, int) and abs(value) >= _LARGEST:
        raise _too_large(what)


def _too_deep(what: str) -> InputError:
    return InputError(f"{what} is nested deeper than the limit of {MAX_DEPTH} levels.")


def _too_large(what: str) -> InputError:
    return InputError(f"{what} has a whole number longer than the limit of 100 digits.")
