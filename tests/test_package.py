"""An installed copy has every file of the checkout, which an editable one would not show."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]


def source_files():
    """By the package that each one's folder would be installed as."""
    for package, folder in SETUP["package-dir"].items():
        for path in (ROOT / folder).rglob("*"):
            parts = path.relative_to(ROOT / folder).parts
            if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in parts):
                yield ".".join([package, *parts[:-1]]), path


def folder_of(package):
    top = max((name for name in SETUP["package-dir"] if f"{package}.".startswith(f"{name}.")), key=len)
    return ROOT.joinpath(SETUP["package-dir"][top], *package.removeprefix(top).split("."))


def test_every_folder_of_code_is_listed():
    with_code = {package for package, path in source_files() if path.suffix == ".py"}
    assert with_code - set(SETUP["packages"]) == set()
    assert [package for package in SETUP["packages"] if not folder_of(package).is_dir()] == []


def test_every_data_file_is_listed():
    listed = {
        path
        for package, patterns in SETUP["package-data"].items()
        for pattern in patterns
        for path in folder_of(package).glob(pattern)
    }
    assert {path for _, path in source_files() if path.suffix != ".py"} == listed
