"""Batches on a real Dask scheduler and two workers, all on this machine's loopback."""

import asyncio
import json
import os
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import eso

pytest.importorskip("distributed")

LOOPBACK = "127.0.0.1"
# Dask serves its health pages even without a dashboard, by default on every interface.
PRIVATE = ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]


class Cluster:
    """Its processes run in another folder, where the batch's relative paths lead nowhere."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments):
        self.processes.append(
            psutil.Popen(
                [sys.executable, "-m", "dask", *arguments, *PRIVATE],
                cwd=self.folder,
                env=os.environ | {"PYTHONPATH": str(Path(eso.__file__).parents[1])},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        )
        return self.processes[-1]

    def read_address(self):
        with suppress(OSError, ValueError):
            return json.loads((self.folder / "scheduler.json").read_bytes())["address"]
        return None

    def computing(self):
        """The process that each Dask worker has started for its cases."""
        return [child for worker in self.workers for child in worker.children()]

    def close(self):
        for process in self.processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            process.wait()


@pytest.fixture
def cluster(tmp_path_factory, eventually):
    from distributed import Client

    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        file = ["--scheduler-file", "scheduler.json"]
        cluster.scheduler = cluster.start("scheduler", "--port", "0", *file)
        cluster.address = eventually(cluster.read_address)
        alone = ["--nthreads", "1", "--no-nanny", "--local-directory", "."]
        cluster.workers = [cluster.start("worker", cluster.address, *alone) for _ in range(2)]
        with Client(cluster.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        sockets = [each for process in cluster.processes for each in process.net_connections()]
        assert {each.laddr.ip for each in sockets} == {LOOPBACK}
        yield cluster
    finally:
        cluster.close()


def test_a_cluster_loses_nothing_as_its_parts_are_killed(
    cluster, project, unbroken, eventually, capsys
):
    """One story, since a cluster is slow to start."""
    remote = ("--scheduler", cluster.address)

    def kill_a_case_and_the_other_worker():
        case, other = eventually(lambda: len(both := cluster.computing()) == 2 and both)
        case.kill()
        other.parent().kill()

    # The Dask worker's case moves to the survivor. The case that was killed itself fails alone.
    assert project.batch_while(kill_a_case_and_the_other_worker, *remote) == 1
    assert len(project.finished) == len(unbroken.finished) - 1
    assert project.summary.count(b"Its worker") == 1

    project.batch(*remote)
    assert project.summary == unbroken.summary
    assert "4 up to date" in capsys.readouterr().out
    assert not cluster.computing()

    def kill_the_scheduler():
        eventually(cluster.computing)[0].suspend()
        try:
            cluster.scheduler.kill()
            cluster.scheduler.wait()
        finally:
            cluster.computing()[0].kill()

    assert project.batch_while(kill_the_scheduler, *remote, "--force") == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "has gone" in line and project.summary == unbroken.summary


def test_a_scheduler_that_does_not_answer_is_named(project, capsys, monkeypatch):
    monkeypatch.setattr("eso.batch.pools.SECOND_LOOK", 0.2)
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "200ms")
    with socket.socket() as closed:
        closed.bind((LOOPBACK, 0))
        address = f"tcp://{LOOPBACK}:{closed.getsockname()[1]}"
        assert project.batch("--scheduler", address) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert address in line and not project.out.exists()


def test_a_scheduler_of_another_version_is_named(project, capsys):
    from distributed.core import Server

    def identity():  # as in 2024.8, which takes none of the arguments that later clients send
        raise TypeError("got an unexpected keyword argument 'n_workers'")

    async def batch_on_it():
        versions = {"packages": {"distributed": "2023.1.0"}}
        async with Server({"identity": identity, "versions": lambda: versions}) as server:
            await server.listen(f"tcp://{LOOPBACK}:0")
            return await asyncio.to_thread(project.batch, "--scheduler", server.address)

    assert asyncio.run(batch_on_it()) == 2
    assert "runs Dask 2023.1.0" in capsys.readouterr().err.splitlines()[-1]


def test_without_dask_the_message_says_what_to_install(project, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert project.batch("--scheduler", "unused") == 2
    assert "eso-stm[cluster]" in capsys.readouterr().err
