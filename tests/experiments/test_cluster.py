"""A real Dask cluster of separate processes, all on the loopback address."""

import logging
import os
import pickletools
import re
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import create_autospec

import cloudpickle
import dask
import psutil
import pytest
from dask_jobqueue import SLURMCluster
from distributed import Client, LocalCluster
from small import assert_same_tables, cli, flags, small

import hospsim
from hospsim.experiments import on_worker
from hospsim.experiments.cluster import Cluster

ROOT = Path(__file__).parents[2]
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@contextmanager
def cluster_of(workers):
    quiet = {"scheduler_kwargs": {"dashboard": False}, "silence_logs": logging.CRITICAL}
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **LOOPBACK, **quiet) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


@pytest.fixture(scope="module")
def client():
    hospsim.run(small(), replicates=1)
    with cluster_of(2) as connected:
        yield connected


def test_a_cluster_gives_the_threads_tables(client, here):
    sweep = [
        "sweep",
        "--vary",
        "pcr.sensitivity=0.5,1",
        "--with",
        "masks-universal@2020-04-01..",
        "-n",
        9,
        *flags(),
    ]
    cli(*sweep, "--out", "threads")
    cli(*sweep, "--out", "cluster", "--scheduler", client.scheduler.address)
    assert_same_tables(here / "threads", here / "cluster")


def test_a_cluster_gives_the_threads_calibration(client, here):
    scenario = hospsim.load("bristol", {"ensemble": "unset", "days": 120})
    sizes = {"samples": 100, "vary": {"disease.icu_prob": "0..0.3"}}
    hospsim.run(scenario, replicates=1).daily.set_index("date")["icu_beds"].round().to_csv("beds.csv")
    for out, scheduler in (("threads", None), ("cluster", client)):
        hospsim.calibrate(scenario, "beds.csv", replicates=1, out=out, scheduler=scheduler, **sizes)
    assert_same_tables(here / "threads", here / "cluster")


def test_another_version_on_a_worker_is_refused(client, here):
    def set_version(version):
        import hospsim._version

        hospsim._version.VERSION = version

    client.run(set_version, "0.0.1")
    try:
        assert "has hospsim 0.0.1" in cli("run", "--scheduler", client.scheduler.address, code=2).stderr
    finally:
        client.run(set_version, hospsim.__version__)
    assert not list(here.iterdir())


# By what the worker is said to have: the text of its hospsim/_version.py
STRANGERS = {
    r"hospsim 0\.0\.1": "VERSION = '0.0.1'",
    "no hospsim": "raise ModuleNotFoundError",
    "a broken hospsim": f"VERSION = {hospsim.__version__!r}",
}


@pytest.mark.parametrize("has", STRANGERS)
def test_a_late_worker_that_differs_is_a_clear_error(here, monkeypatch, has):
    (here / "hospsim").mkdir()
    (here / "hospsim/__init__.py").touch()
    (here / "hospsim/_version.py").write_text(STRANGERS[has])
    (here / "numba.py").write_text("raise ImportError")
    options = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard", "--no-nanny"]
    with cluster_of(0) as client, ExitStack() as stack:

        def join(*arguments):
            command = [sys.executable, "-m", "distributed.cli.dask_worker", client.scheduler.address]
            stack.callback(stack.enter_context(subprocess.Popen([*command, *options], cwd=here)).kill)
            return share(*arguments)

        share = Cluster.share
        monkeypatch.setattr(Cluster, "share", join)
        with (
            pytest.warns(hospsim.InputWarning, match="no workers yet"),
            pytest.raises(hospsim.InputError, match=f"Worker tcp://127.0.0.1:.* has {has}"),
        ):
            hospsim.run(small(), replicates=2, scheduler=client, out="a")
        assert len(client.nthreads()) == 1


def test_another_python_is_refused_and_gets_no_bytecode(client, monkeypatch):
    sent, run = [], client.run
    monkeypatch.setattr(client, "run", lambda *call, **options: sent.append(call) or run(*call, **options))
    monkeypatch.setattr(on_worker, "sys", SimpleNamespace(version_info=(3, 99)))
    with pytest.raises(hospsim.InputError, match=r"and this is hospsim .* on Python 3\.99"):
        hospsim.run(small(), scheduler=client)
    names = {name for _, name, _ in pickletools.genops(cloudpickle.dumps(sent)) if isinstance(name, str)}
    assert "builtins" in names
    assert not [name for name in names if name.startswith(("cloudpickle", "hospsim"))]


def test_the_manuals_slurm_example_asks_for_its_cores(here, monkeypatch):
    def compare(*_, scheduler, **__):
        assert not scheduler.nthreads()
        scripts.append(scheduler.cluster.job_script())

    scripts = []
    monkeypatch.setattr(SLURMCluster, "scale", lambda cluster, jobs: None)  # Nothing is submitted.
    monkeypatch.setattr(hospsim, "compare", create_autospec(hospsim.compare, side_effect=compare))
    page = (ROOT / "docs/experiments.md").read_text(encoding="utf-8")
    with dask.config.set({"jobqueue.slurm.scheduler-options": LOOPBACK}):
        exec(re.search(r"```python slurm.py\n(.*?)```", page, re.S)[1], {})
    for words in ("#SBATCH --cpus-per-task=16", "--nthreads 2", "--nworkers 8"):
        assert words in scripts[0]
    assert "srun" not in scripts[0]


def test_a_worker_killed_midway_changes_nothing(client, tmp_path, monkeypatch):
    def submit_and_kill(*arguments):
        submitted.append(submit(*arguments))
        if len(submitted) == 8:
            # The one that holds what all tasks share, while batches are under way.
            holder = client.who_has(arguments[2])[arguments[2].key][0]
            psutil.Process(client.run(os.getpid)[holder]).kill()
        return submitted[-1]

    submit, submitted = Cluster.submit, []
    monkeypatch.setattr(Cluster, "submit", submit_and_kill)
    hospsim.run(small(), replicates=600, scheduler=client, out=tmp_path / "cluster")
    hospsim.run(small(), replicates=600, out=tmp_path / "threads")
    assert len(submitted) > 8
    assert_same_tables(tmp_path / "threads", tmp_path / "cluster")


def test_local_starts_its_own_cluster(here):
    cli("run", "-n", 6, "--out", "threads", *flags())
    cli("run", "-n", 6, "--out", "local", "--scheduler", "local", "--workers", 1, *flags())
    assert_same_tables(here / "threads", here / "local")


@pytest.mark.parametrize("scheduler", [None, "local"])
def test_a_script_needs_no_main_guard(here, scheduler):
    call = f"hospsim.run('england', replicates=3, workers=2, scheduler={scheduler!r})"
    (here / "script.py").write_text(f"import hospsim\nprint(len({call}.summary))\n")
    assert subprocess.check_output([sys.executable, "script.py"], text=True, timeout=300) == "3\n"


def test_an_unreachable_scheduler_is_a_clear_error(here, monkeypatch):
    monkeypatch.setattr("hospsim.experiments.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:  # Bound and not listening, so nothing else can answer there.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert (
            f"Cannot reach a Dask scheduler at '{address}'"
            in cli("run", "--scheduler", address, code=2).stderr
        )
    assert not list(here.iterdir())
