"""A real Dask scheduler and two worker processes, all on this machine's loopback."""

import json
import socket
import subprocess
import sys
import time

import pytest
from support import PROGRAM, cli

distributed = pytest.importorskip("distributed")
DASK = [sys.executable, "-m", "dask"]
COUNT = 40_000


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def cluster(tmp_path):
    def start(*arguments):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [*DASK, *arguments, *local]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    processes, info = [], tmp_path / "scheduler.json"
    try:
        start("scheduler", "--port", "0", "--scheduler-file", info)
        wait_until(lambda: info.exists() and info.read_text().rstrip().endswith("}"))
        address = json.loads(info.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
            yield address, client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_run_outlives_a_killed_worker(cluster, model, write, tmp_path):
    address, client, workers = cluster

    def count_loads():
        from wfst_st.store import folder

        def counting(*arguments, original=folder.Folder.__init__):
            folder.loads += 1
            return original(*arguments)

        folder.Folder.__init__, folder.loads = counting, 0

    def loads():
        return list(client.run(lambda: sys.modules["wfst_st.store.folder"].loads).values())

    client.run(count_loads)
    lines = [f"el gato come la casa {n}\n".encode() for n in range(COUNT)]
    command = [*PROGRAM, "translate", model, "-", "--scheduler", address, "-o", tmp_path / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdin.writelines(lines[: COUNT // 2])  # it cannot finish before the kill
        run.stdin.flush()
        wait_until(lambda: loads() == [1, 1])
        workers[0].kill()
        _, messages = run.communicate(b"".join(lines[COUNT // 2 :]), timeout=180)
    assert run.returncode == 0 and f"done {COUNT}, failed 0".encode() in messages
    assert loads() == [1]
    assert (tmp_path / "out").read_text() == cli("translate", model, "-", stdin=b"".join(lines)).out

    archive = write("lat", "a \n0 1 1\n1\n\nbad \n0 1 1\n\nc \n0 1 2\n1\n\n")
    done = cli("lattice", "best-path", archive, "--scheduler", tmp_path / "scheduler.json")
    assert (done.returncode, done.out) == (1, "a 1\nbad\nc 2\n") and "key 'bad'" in done.err
    done = cli("translate", model, archive, "--scheduler", address)
    assert done.returncode == 2 and "--words" in done.err


def test_no_scheduler_at_the_address(model, tmp_path):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound but not listening, so it refuses
        for address in (f"127.0.0.1:{ours.getsockname()[1]}", "nonsense://", tmp_path / "no.json"):
            done = cli("translate", model, "-", "--scheduler", address, stdin="el gato\n")
            assert done.returncode == 2 and "no Dask scheduler" in done.err
