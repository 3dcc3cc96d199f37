"""Real processes, stopped by real signals and a real limit on file size."""

import json
import signal
import sys

import pandas as pd
import pytest
from small import assert_same_tables, cli, flags, process, small

import hospsim
from hospsim.results import parts
from hospsim.results.writer import Writer

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses Unix signals and limits")

CRITERIA = (
    'sets_wanted = 10000\n[[criteria]]\nname = "staff"\ncolumn = "staff_infections"\nlow = 20\nhigh = 200\n'
)
COMMANDS = {
    "run": ["run", "-n", 400],
    "compare": ["compare", "--with", "masks-universal", "-n", 200],
    "sweep": ["sweep", "--vary", "pcr.sensitivity=0.5..1", "--samples", 20, "-n", 20],
    "calibrate": [
        *("calibrate", "--criteria", "criteria.toml", "--region", "London", "-n", 5),
        *("--vary", "mixing.staff_to_staff_per_contact=1e-4..1e-2:log", "--samples", 250, "--iterations", 4),
    ],
}
# The command line, saving every batch. In the folder named first, it waits for a signal after 100 runs.
SAVING = """
import sys, time
from hospsim.cli import main
from hospsim.results import writer

def add_and_save(self, tables, add=writer.Writer.add):
    add(self, tables)
    if self.folder.name == sys.argv[1] and self.saved >= 100:
        print("paused", flush=True)
        for _ in range(3000):
            time.sleep(0.1)

writer._SAVE_SECONDS, writer.Writer.add = -1, add_and_save
main(sys.argv[2:])
"""


def command(name, out):
    return [*COMMANDS[name], *flags(), "--no-report", "--out", out]


def saving_process(*arguments, pause_in="", **options):
    return process(*arguments, program=[sys.executable, "-c", SAVING, pause_in], **options)


@pytest.mark.parametrize(
    ("name", "stop"),
    [("run", "SIGKILL"), ("compare", "SIGINT"), ("sweep", "SIGKILL"), ("calibrate", "SIGKILL")],
)
def test_a_stopped_command_goes_on_to_the_same_tables(here, name, stop):
    (here / "criteria.toml").write_text(CRITERIA)
    cli(*command(name, "unbroken"))
    default_interrupt = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    pause_in = "round-2" if name == "calibrate" else "broken"
    running = saving_process(*command(name, "broken"), "--workers", 1, pause_in=pause_in, **default_interrupt)
    assert running.stdout.readline() == "paused\n", running.communicate()
    assert "in use by another process" in cli(*command(name, "broken"), code=2).stderr
    running.send_signal(getattr(signal, stop))
    _, errors = running.communicate(timeout=300)
    assert "Traceback" not in errors
    if stop == "SIGINT":
        assert running.returncode == 130
        assert "goes on from there" in errors
    stopped = hospsim.open_results("broken")
    assert not stopped.complete
    if name != "calibrate":
        finished = pd.read_parquet("broken/summary.parquet")
        pd.testing.assert_frame_equal(
            finished, pd.read_parquet("unbroken/summary.parquet").head(len(finished))
        )
        assert len(stopped.daily) == 70 * len(finished)
        assert "Unfinished" in str(stopped)
    cli(*command(name, "broken"))
    assert_same_tables(here / "broken", here / "unbroken")


def test_a_comparison_stopped_before_its_policy_shows_the_baseline(here, monkeypatch):
    def stop_after_the_baseline(self, tables):
        if (tables["summary"].to_pandas()["scenario"] != "baseline").any():
            raise KeyboardInterrupt
        add(self, tables)

    add = Writer.add
    monkeypatch.setattr(Writer, "add", stop_after_the_baseline)
    cli("compare", "--with", "masks-universal", *flags(), "-n", 200, "--out", "early", code=130)
    stopped = hospsim.open_results("early")
    assert "Peak COVID beds" in str(stopped)
    assert "nfinished" in stopped.report().read_text(encoding="utf-8")


def test_a_full_disk_loses_nothing(here):
    import resource

    cli(*command("run", "unbroken"))
    limit = (here / "unbroken/daily.parquet").stat().st_size * 2 // 3

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    running = saving_process(*command("run", "full"), preexec_fn=small_disk)
    _, errors = running.communicate()
    assert running.returncode == 1
    assert "Traceback" not in errors
    assert "goes on from there" in errors
    assert len(pd.read_parquet("full/summary.parquet")) == 400
    cli(*command("run", "full"))
    assert_same_tables(here / "full", here / "unbroken")


@pytest.mark.parametrize("renames", range(6))
def test_joining_the_parts_can_be_stopped_at_any_step(tmp_path, monkeypatch, renames):
    hospsim.run(small(), replicates=5, out=tmp_path / "unbroken")
    rename, done = parts.rename, []

    def failing(path, target):
        if len(done) == renames:
            raise KeyboardInterrupt
        done.append(rename(path, target))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(parts, "rename", failing)
        hospsim.run(small(), replicates=5, out=tmp_path / "broken")
    assert len(hospsim.open_results(tmp_path / "broken").daily) == 5 * 70
    hospsim.run(small(), replicates=5, out=tmp_path / "broken")
    assert_same_tables(tmp_path / "broken", tmp_path / "unbroken")


def test_other_folders_are_left_alone(here):
    cli("run", "-n", 2, "--out", "a", *flags())
    before = {path: path.read_bytes() for path in (here / "a").iterdir()}
    assert "differs in seed" in cli("run", "-n", 2, "--seed", 2, "--out", "a", *flags(), code=2).stderr
    assert "already complete" in cli("run", "-n", 2, "--out", "a", *flags()).stderr
    assert before == {path: path.read_bytes() for path in (here / "a").iterdir()}
    assert "not empty" in cli("run", "--out", ".", code=2).stderr
    assert "is a file" in cli("run", "--out", "a/manifest.json", code=2).stderr


def test_a_later_format_is_refused_by_name(here):
    cli("run", "-n", 1, "--out", "a", *flags())
    manifest = here / "a/manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 99}))
    with pytest.raises(hospsim.InputError, match="format 99"):
        hospsim.open_results("a")
