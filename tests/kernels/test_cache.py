"""The cache of compiled code, tried on a kernel that compiles in a moment."""

import errno
import os
import struct
import subprocess
import sys
from importlib import import_module

import numba
import pytest
from small import process

from hospsim.kernels.jit import on_compile

FACTOR = 1234.56789
SOURCE = f"""
from hospsim.kernels.jit import entry_point

@entry_point
def scaled(value: float) -> float:
    return value * {FACTOR}
"""
DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "garbage": lambda data: data[::-1],
    "zeros": lambda data: bytes(len(data)),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "tiny_kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path


def compiles(value=2.0):
    """Whether the kernel, imported anew, had to be compiled. Either way it gives the right answer."""
    sys.modules.pop("tiny_kernel", None)
    notices = []
    with on_compile(lambda: notices.append(True)):
        assert import_module("tiny_kernel").scaled(value) == value * FACTOR
    return bool(notices)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_rebuilt(folder, pattern, damage):
    assert compiles()
    (path,) = folder.rglob(pattern)
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_changed_machine_code_is_never_run(folder):
    assert compiles()
    (path,) = folder.rglob("*.nbc")
    data, constant = path.read_bytes(), struct.pack("d", FACTOR)
    assert constant in data
    path.write_bytes(data.replace(constant, struct.pack("d", 1)))
    assert [compiles(), compiles()] == [True, False]


def test_the_code_of_another_signature_is_never_run(folder):
    assert [compiles(2.5), compiles(2)] == [True, True]
    for_floats, for_integers = sorted(folder.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert [compiles(2.5), compiles(2.5)] == [True, False]


@pytest.mark.parametrize("step", ["os.replace", "tempfile.TemporaryFile"])
@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES])
def test_a_cache_that_cannot_be_written_is_passed_over(folder, monkeypatch, step, code):
    def refuse(*_, **__):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(step, refuse)
    assert [compiles(), compiles()] == [True, True]


def test_a_damaged_index_that_cannot_be_replaced_is_passed_over(folder):
    assert compiles()
    (path,) = folder.rglob("*.nbi")
    path.unlink()
    path.mkdir()
    assert compiles()


def test_processors_that_fill_one_cache_at_once_share_no_file(folder):
    command = [sys.executable, "-c", f"import tiny_kernel; assert tiny_kernel.scaled(1.0) == {FACTOR}"]
    others = [
        subprocess.Popen(command, cwd=folder, env=os.environ | processor)
        for processor in ({}, {"NUMBA_CPU_NAME": "generic"})
    ]
    compiles()
    assert [other.wait() for other in others] == [0, 0]
    assert len(list(folder.rglob("*.nbi"))) == len(list(folder.rglob("*.nbc"))) == 2
    assert not compiles()


def test_without_the_compiler_a_run_is_refused_before_any_work(here):
    running = process("run", env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    _, errors = running.communicate()
    assert running.returncode == 2
    assert errors.startswith("Error: NUMBA_DISABLE_JIT is set")
    assert not list(here.iterdir())
