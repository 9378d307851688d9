"""An experiment on threads, processes and a Dask cluster on loopback."""

import json
import multiprocessing
import os
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import popmatch
from popmatch import experiment
from tests.support.command import run
from tests.support.waiting import wait_for

SWEEP = {
    "agents": "8,20",
    "ratio": "1.3",
    "ties": "0,0.3",
    "trials": 15,
    "measure": "all",
    "seed": 5,
}
FLAGS = ["experiment", *(f"--{name}={value}" for name, value in SWEEP.items())]


@pytest.fixture(scope="module")
def alone():
    return experiment(**SWEEP)


def test_threads_and_processes_give_the_same_result(alone):
    with ThreadPoolExecutor(3) as threads:
        assert experiment(**SWEEP, executor=threads) == alone
    assert experiment(**SWEEP, jobs=2) == alone


def test_a_killed_worker_of_the_callers_pool_is_an_error_with_the_rows_so_far():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        worker = pool.submit(os.getpid).result()
        fails_with_rows_kept(
            "lost a worker", lambda: os.kill(worker, signal.SIGTERM), executor=pool
        )


def test_an_executor_that_is_shut_down_is_an_error():
    class Cancelling(Executor):
        def submit(self, work):
            future = Future()
            future.cancel()
            return future

    with pytest.raises(popmatch.WorkerError, match="shut down"):
        experiment(**SWEEP, executor=Cancelling())


def fails_with_rows_kept(cause, mishap, **where):
    """Let `mishap` befall an endless experiment once it has some rows."""
    sweep = {"agents": 8, "houses": 8, "seed": 1}
    steps = popmatch.experiment_steps(**sweep, trials=10**5, **where)
    next(snapshot for snapshot in steps if snapshot.partial.rows)
    mishap()
    with pytest.raises(popmatch.WorkerError, match=cause) as caught:
        popmatch.finish(steps)
    kept = caught.value.partial.rows
    assert kept == experiment(**sweep, trials=len(kept)).rows
    return kept


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    """A scheduler and one worker, on threads of this process, that speak over loopback."""
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr("popmatch.experiments.cluster._SECONDS_WITHOUT_WORKERS", 0.2)
    monkeypatch.setattr("popmatch.experiments.cluster._WATCH_SECONDS", 0.1)
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path / "dask"),
    ) as running:
        yield running
        # Closing would otherwise try for half a minute to reach a scheduler that is gone.
        with pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": 0.5}):
            running.close()


def test_a_dask_cluster_gives_the_same_result(alone, cluster, tmp_path):
    (tmp_path / "two.txt").write_text("a1: h1, h2\na2: h1, h2")
    on_cluster = ["--json", "--scheduler", cluster.scheduler_address]
    status, out, err = run(*FLAGS, *on_cluster)
    assert (status, out) == (0, json.dumps(alone.to_dict()) + "\n"), err
    out = run("experiment", str(tmp_path / "two.txt"), "--measure=count", *on_cluster)[1]
    assert json.loads(out)["rows"][0]["count"] == "2"
    with cluster.get_client() as client:
        assert experiment(**SWEEP, executor=client) == alone
        assert experiment(**SWEEP, executor=client.get_executor()) == alone


def test_a_cluster_that_loses_its_last_worker_or_has_none_says_so(cluster, tmp_path):
    address, rows = cluster.scheduler_address, tmp_path / "rows.csv"
    (worker,) = cluster.workers.values()
    kept = fails_with_rows_kept(
        "lost its last worker", lambda: cluster.sync(worker.close), scheduler=address, output=rows
    )
    assert rows.read_bytes().count(b"\n") == 1 + len(kept)
    with cluster.get_client() as client, pytest.raises(popmatch.WorkerError, match="has no worker"):
        experiment(**SWEEP, executor=client)


def test_a_lost_scheduler_is_named(cluster):
    address = cluster.scheduler_address
    cause = f"scheduler at {address} was lost"
    fails_with_rows_kept(cause, lambda: cluster.sync(cluster.scheduler.close), scheduler=address)


def test_a_worker_with_another_popmatch_is_named(cluster, tmp_path):
    cluster.scale(0)
    wait_for(lambda: not cluster.scheduler.workers, "end of the worker")
    other = shutil.copytree(Path(popmatch.__file__).parent, tmp_path / "other" / "popmatch")
    with (other / "experiments" / "trial.py").open("a") as source:
        source.write("MEASURES = ()\n")
    options = "--host 127.0.0.1 --no-nanny --no-dashboard --dashboard-address 127.0.0.1:0"
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    with subprocess.Popen([*command, *options.split()], cwd=other.parent) as process:
        try:
            (address,) = wait_for(lambda: list(cluster.scheduler.workers), "worker")
            with pytest.raises(popmatch.WorkerError, match=f"differs .* workers: {address}"):
                experiment(**SWEEP, scheduler=cluster.scheduler_address)
        finally:
            process.kill()


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("popmatch.experiments.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(popmatch.InputError, match=f"no Dask scheduler answers at {address}"):
            experiment(**SWEEP, scheduler=address)


def test_a_scheduler_without_dask_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(popmatch.PopmatchError, match="pip install distributed"):
        experiment(**SWEEP, scheduler="not used")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_an_interrupted_command_keeps_its_rows(tmp_path):
    path = tmp_path / "rows.csv"
    flags = ["--agents=8", "--houses=8", "--trials=1000000", "--jobs=2", f"--output={path}"]
    command = [sys.executable, "-m", "popmatch", "experiment", *flags]
    # A test run in the background would pass on its indifference to Ctrl-C.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, preexec_fn=heed_ctrl_c) as process:
        try:
            wait_for(lambda: path.exists() and path.read_bytes().count(b"\n") > 5, "rows")
            process.send_signal(signal.SIGINT)
            _, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 130 and b"same command" in err and b"Traceback" not in err
    kept = path.read_bytes().count(b"\n") - 1
    result = experiment(agents=8, houses=8, trials=kept + 3, output=path)
    assert result.resumed == kept
    assert result.rows == experiment(agents=8, houses=8, trials=kept + 3, seed=result.seed).rows
