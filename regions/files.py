"""The TOML files of this folder."""

import tomllib
from importlib import resources
from pathlib import Path
from typing import Any


def shipped_path(file_name: str) -> Path:
    return Path(str(resources.files("hospsim.regions"))) / file_name


def read_shipped(file_name: str) -> dict[str, Any]:
    return tomllib.loads(shipped_path(file_name).read_text(encoding="utf-8"))
