import os
import signal
import subprocess
import sys

import pytest

import lcc
from tests.support import ROOT, brace

SCENARIO = brace() | {
    "members": {"brace": brace()["members"]["brace"] | {"count": 100}},
    "simulation": {"runs": 240, "seed": 5, "weather": {"workable": 0.5}},
}


@pytest.fixture(scope="module")
def alone():
    return lcc.run(SCENARIO).to_dict()


def test_two_cores_give_the_same_result(alone):
    assert lcc.run(SCENARIO, jobs=2).to_dict() == alone


def test_another_seed_gives_another_result(alone):
    assert lcc.run(SCENARIO, set={"simulation.seed": 6}).to_dict()["strategies"] != alone["strategies"]


def test_a_cluster_that_loses_a_worker_gives_the_same_result(alone):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())

        def kill_one(what, done, total):
            if done == 2:
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

        assert lcc.run(SCENARIO, cluster=cluster.scheduler_address, progress=kill_one).to_dict() == alone
    assert len(victims) == 1


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_long_run_shows_progress_and_stops_cleanly(jobs, tmp_path):
    file = ROOT / "scenarios" / "one_crew.toml"
    with subprocess.Popen(
        [sys.executable, "-m", "lcc", "run", file, "--set", "simulation.runs=100000", "--jobs", jobs],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        first = next(line for line in run.stderr if line.startswith("Simulating") and "%" in line)
        os.killpg(run.pid, signal.SIGINT)
        assert run.stderr.read() == "Stopped. Nothing was written.\n"
    assert first.endswith(" s left\n")
    assert (run.returncode, os.listdir(tmp_path)) == (130, [])
