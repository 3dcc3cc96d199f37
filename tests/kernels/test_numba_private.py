"""A failure here after an upgrade means that Numba has changed something that numba_private.py uses."""

import ast
import re
import tomllib
from pathlib import Path

import numba
import numpy as np
import pytest
from packaging.requirements import Requirement

from hospsim.kernels import numba_private
from hospsim.kernels.bits import lowest_bit
from hospsim.kernels.jit import apart, kernel, seldom
from hospsim.kernels.structs import Column, Grid, Struct

ROOT = Path(__file__).parents[2]
DOCUMENTED = {"numba", "numba.extending", "numba.core.event"}


class Table(Struct):
    flags: Column[np.bool_]
    cells: Grid[np.int8]


@kernel
def is_set(flags: Column[np.bool_], row: int) -> bool:
    return flags[row]


def store(table, row, value):
    table.flags[0] = True
    table.cells[row, 1] = value
    return is_set(table.flags, 0) + is_set(table.flags, np.int8(1)) + len(table.cells) + lowest_bit(8)


@pytest.fixture(scope="module")
def compiled_store():
    return numba_private.dispatcher(store, from_python=True, boundscheck=True)


def test_members_indexing_and_length_are_declared(compiled_store):
    table = Table(2)
    assert compiled_store(table, 1, -7) == 1 + 0 + 2 + 3
    assert table.cells.tolist() == [[0, 0], [0, -7]]


def test_fixed_arguments_give_one_copy_of_a_kernel(compiled_store):
    compiled_store(Table(2), 0, 0)
    assert len(is_set.signatures) == 1


@pytest.mark.parametrize(("row", "value", "error"), [(2, 0, IndexError), (0, 128, OverflowError)])
def test_a_failed_check_raises_and_names_the_kernel(compiled_store, row, value, error):
    with pytest.raises(error, match="out of range in store"):
        compiled_store(Table(2), row, value)


@pytest.mark.parametrize("kind", [apart, seldom])
def test_only_a_kernel_that_is_apart_stays_out_of_its_caller(kind):
    @kernel
    def merged(number: int) -> int:
        return number * number

    @kind
    def separate(number: int) -> int:
        return number * number

    both = numba_private.dispatcher(lambda number: merged(number) + separate(number), from_python=True)
    assert both(3) == 18
    (code,) = both.inspect_llvm().values()
    defined = "".join(line for line in code.splitlines() if line.startswith("define"))
    assert ("6merged" in defined, "8separate" in defined) == (False, True)
    assert ("{ cold " in code) == (kind is seldom)


@pytest.mark.parametrize("form", ["usual", "narrow"])
def test_every_function_of_a_narrow_entry_point_is_marked_so(form):
    @apart
    def separate(number: float) -> float:
        return max(number, 1.0)

    whole = numba_private.dispatcher(lambda number: 2 * separate(number), from_python=True, form=form)
    assert whole(3.0) == 6.0
    (code,) = whole.inspect_llvm().values()
    marked = re.findall(r'(?m)^attributes (#\d+) = .*"min-legal-vector-width"="0"', code)
    kernels = [
        line.split() for line in code.splitlines() if line.startswith("define") and "cpython" not in line
    ]
    assert [bool(set(words) & set(marked)) for words in kernels] == [form == "narrow"] * 2


def test_the_runtime_is_switched_off():
    with pytest.raises(numba.NumbaError, match="NRT"):
        numba_private.dispatcher(lambda: len([1, 2]), from_python=True)()


def test_this_numba_is_one_that_the_project_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    allowed = next(
        each.specifier for each in map(Requirement, project["dependencies"]) if each.name == "numba"
    )
    assert numba.__version__ in allowed
    assert "999" not in allowed


def test_no_other_file_imports_undocumented_parts():
    found = set()
    for path in [*(ROOT / "kernels").rglob("*.py"), *(ROOT / "hospsim").rglob("*.py")]:
        text = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)) if "numba." in text else ():
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None)
                for name in (alias.name for alias in node.names):
                    outside = not {module or name, f"{module}.{name}"} & DOCUMENTED
                    if outside and (module or name).split(".")[0] == "numba":
                        found.add(path.name)
    assert found == {"numba_private.py"}
