"""A real Dask cluster of separate processes, all on the loopback address."""

import logging
import os
import socket
import subprocess
import sys
import threading
import time

import psutil
import pytest
from distributed import Client, LocalCluster
from small import assert_same_tables, cli, flags, small

import hospsim


@pytest.fixture(scope="module")
def client():
    hospsim.run(small(), replicates=1)
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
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


def test_a_worker_killed_midway_changes_nothing(client, tmp_path):
    victim, killed_midway = min(client.run(os.getpid).values()), []

    def kill():
        deadline = time.monotonic() + 300
        while not any(tmp_path.glob("cluster/summary.parquet/0*")) and time.monotonic() < deadline:
            time.sleep(0.01)
        psutil.Process(victim).kill()
        killed_midway.append(not hospsim.open_results(tmp_path / "cluster").complete)

    killer = threading.Thread(target=kill)
    killer.start()
    hospsim.run(small(), replicates=2500, scheduler=client, out=tmp_path / "cluster")
    killer.join()
    hospsim.run(small(), replicates=2500, out=tmp_path / "threads")
    assert killed_midway == [True]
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


def test_an_unreachable_scheduler_is_a_clear_error(here):
    with socket.socket() as ours:  # Bound and not listening, so nothing else can answer there.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert (
            f"Cannot reach a Dask scheduler at '{address}'"
            in cli("run", "--scheduler", address, code=2).stderr
        )
    assert not list(here.iterdir())
