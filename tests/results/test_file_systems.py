"""What clusters and Windows do to a result folder, imitated."""

import errno
import os
import socket
from pathlib import Path

import psutil
import pyarrow as pa
import pytest
from click.testing import CliRunner
from small import small

import hospsim
from hospsim.cli import main
from hospsim.results import files, lock, parts
from hospsim.results.writer import claim

IDENTITY = {"kind": "run"}
BATCH = {"summary": pa.table({"replicate": [0]})}


def failing(code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.fixture(params=[errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def no_locks(request, monkeypatch):
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", failing(request.param))
    monkeypatch.setattr(os, "fsync", failing(errno.EINVAL))


def test_a_run_needs_no_locks(no_locks, tmp_path):
    assert len(hospsim.run(small(), replicates=2, out=tmp_path).summary) == 2
    assert not list(tmp_path.glob(".*"))


def test_without_locks_a_folder_in_use_is_still_refused(no_locks, tmp_path, monkeypatch):
    acquire = lock.SoftFileLease.acquire
    monkeypatch.setattr(lock.SoftFileLease, "acquire", lambda lease, timeout: acquire(lease, timeout=0))
    with claim(tmp_path, IDENTITY), pytest.raises(hospsim.InputError, match="in use"):
        claim(tmp_path, IDENTITY).__enter__()


def test_the_lease_of_a_job_killed_on_another_machine_lapses(no_locks, tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "LEASE_SECONDS", 0.2)
    # However slow this machine, the wait outlasts the lease.
    acquire = lock.SoftFileLease.acquire
    monkeypatch.setattr(lock.SoftFileLease, "acquire", lambda lease, timeout: acquire(lease, timeout=60))
    with claim(tmp_path, IDENTITY):
        left = (tmp_path / ".lease").read_text()
    assert socket.gethostname() in left
    (tmp_path / ".lease").write_text(left.replace(socket.gethostname(), "another-node"))
    with claim(tmp_path, IDENTITY) as writer:
        writer.add(BATCH)
        writer.finish()
    assert hospsim.open_results(tmp_path).complete


def test_a_writer_that_was_overtaken_stops(tmp_path):
    with claim(tmp_path, IDENTITY) as writer:
        parts.write_part(tmp_path, range(2), [BATCH, BATCH])
        with pytest.raises(hospsim.InputError, match="in use"):
            writer.add(BATCH)
            writer.save()
    assert len(hospsim.open_results(tmp_path).summary) == 2


def test_a_file_that_another_program_holds_open(tmp_path, monkeypatch):
    replace, refusals = Path.replace, [2]

    def held(source, target):
        refusals[0] -= 1
        return failing(errno.EACCES)() if refusals[0] >= 0 else replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(files, "_RENAME_PAUSES", (0, 0, 0))
    files.write_text(tmp_path / "a.csv", "first")
    refusals[0] = 99
    with pytest.raises(PermissionError, match=r"a\.csv.*open in another program"):
        files.write_text(tmp_path / "a.csv", "second")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first"]


def test_nothing_is_renamed_while_it_is_open(tmp_path, monkeypatch):
    replace, renamed = Path.replace, []

    def as_on_windows(source, target):
        for held in psutil.Process().open_files():
            assert not any(Path(held.path).is_relative_to(path) for path in (source, target))
        renamed.append(target.name)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    hospsim.run(small(), replicates=2, out=tmp_path).export("csv")
    assert {"manifest.json", "daily.parquet", "summary.csv"} <= set(renamed)


def test_a_damaged_part_is_named(tmp_path):
    with claim(tmp_path, IDENTITY) as writer:
        parts.write_part(tmp_path, range(1), [BATCH])
        (part,) = parts.table_files(tmp_path, "summary")
        part.write_bytes(b"not a table")
        with pytest.raises(hospsim.InputError, match=f"{part.name}' is damaged"):
            writer.finish()


@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
def test_a_narrow_console_gets_the_chart_and_the_names(here, encoding):
    rows = "".join(f"2020-03-{day:02},Łódź,{day}\n" for day in range(1, 29))
    (here / "a.csv").write_text(f"date,area,admissions\n{rows}", encoding="utf-8")
    result = CliRunner(charset=encoding).invoke(main, ["inspect", "a.csv"], catch_exceptions=False)
    assert result.exit_code == 0
    assert r"\u0141ód\u017a" in result.stdout
    assert r"\u258" not in result.stdout
