import functools
import itertools
import os
import pty
import shutil
import signal
import subprocess
import time
import tracemalloc

import pytest
from support import PROGRAM, ROOT, cli, refused

import wfst_st
from wfst_st import BatchOptions
from wfst_st.batch.ordered import map_in_order

COUNT = 6000


def line(n):
    return "((('broken',\n" if n == 100 else f"((('el',0,1),),(('gato',0,1),),(('{n}',0,1),),)\n"


LINES = [line(n) for n in range(COUNT)]
EXPECTED = "".join("\n" if n == 100 else f"the cat {n}\n" for n in range(COUNT))


@pytest.fixture
def lattices(write):
    return write("in.plf", "".join(LINES))


def test_a_failure_is_named_and_keeps_its_place(model, lattices):
    done = cli("translate", model, lattices, "--jobs", 3)
    assert (done.returncode, done.out) == (1, EXPECTED)
    assert "in.plf, line 101" in done.err and done.err.endswith(f"done {COUNT - 1}, failed 1\n")


def test_when_everything_fails_nothing_is_written(model, write, tmp_path):
    done = cli("translate", model, write("in", LINES[100] * 2), "-o", tmp_path / "out")
    assert done.returncode == 2 and "all 2 inputs failed" in done.err
    assert os.listdir(tmp_path) == ["in"]


def test_results_come_in_order_and_reading_stays_just_ahead():
    read = itertools.count()

    def slow_for_some(n):
        time.sleep(0.01 * (n % 3 == 0))
        return n

    assert list(itertools.islice(map_in_order(slow_for_some, read, 3), 20)) == list(range(20))
    assert next(read) < 40


def test_memory_does_not_grow_with_the_input(model, write, tmp_path):
    def peak(count):
        path = write("in", "".join(f"el gato come {'x' * 200}\n" for _ in range(count)))
        tracemalloc.start()
        wfst_st.translate_file(model, path, tmp_path / "out")
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(8000) < 1.3 * peak(1000)


@pytest.mark.parametrize("shards", [1, 3])
def test_shards_join_into_the_whole(model, lattices, shards):
    def shard(job, *source, **options):
        return cli("translate", model, *source, "--shard", f"{job}/{shards}", **options).out

    jobs = range(1, shards + 1)
    assert "".join(shard(job, lattices) for job in jobs) == EXPECTED
    assert "".join(shard(job, "-", stdin="".join(LINES)) for job in jobs) == EXPECTED


def test_more_shards_than_utterances_and_a_shard_from_zero(model, write, tmp_path):
    path = write("in", "el gato\n")
    for job, expected in ((1, ""), (2, "the cat\n")):
        wfst_st.translate_file(model, path, tmp_path / "out", batch=BatchOptions(shard=(job, 2)))
        assert (tmp_path / "out").read_text() == expected
    with refused("counts from 1"):
        BatchOptions(shard=(0, 2))


def stopped_part_way(model, output, stop):
    """Feed the program from a pipe that stalls, so that it cannot finish before it is stopped."""
    command = [*PROGRAM, "translate", model, "-", "--format", "plf-log", "-o", output]
    journal = output.with_name(f".{output.name}.resume")
    # Tests started with a shell's & ignore Ctrl-C, and the program would inherit that.
    heed_ctrl_c = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c
    ) as process:
        process.stdin.write("".join(LINES[:5000]).encode())
        process.stdin.flush()
        deadline = time.monotonic() + 60
        while not (journal.exists() and journal.stat().st_size > 20_000):
            assert time.monotonic() < deadline and process.poll() is None
            time.sleep(0.02)
        assert "another run is writing" in cli("translate", model, "-", "-o", output).err
        process.send_signal(stop)
        process.wait(60)
        assert b"Traceback" not in process.stderr.read()
    assert not output.exists()
    return journal


def resume(model, output, *options, lines=LINES):
    arguments = "translate", model, "-", "--format", "plf-log", "-o", output, "--resume", *options
    return cli(*arguments, stdin="".join(lines))


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_resuming_gives_the_bytes_of_an_unbroken_run(model, tmp_path, stop):
    journal = stopped_part_way(model, tmp_path / "out", stop)
    os.truncate(journal, journal.stat().st_size - 5)  # as if killed in the middle of a write
    done = resume(model, tmp_path / "out", "--jobs", 2)
    assert (tmp_path / "out").read_text() == EXPECTED
    assert "resuming after" in done.err and "line 101" in done.err and done.returncode == 1
    assert os.listdir(tmp_path) == ["out"]


def test_resuming_is_refused_if_anything_changed(own_model, corpus, tmp_path):
    output = tmp_path / "out"
    stopped_part_way(own_model, output, signal.SIGKILL)
    wfst_st.train_model(*corpus, tmp_path / "other", order=2)
    for done, what in (
        (resume(tmp_path / "other", output), "model"),
        (resume(own_model, output, "--beam", 9), "options"),
        (resume(own_model, output, lines=[line(7), *LINES[1:]]), "input"),
    ):
        assert done.returncode == 2 and f"the {what} changed" in done.err
    assert "resuming after" in resume(own_model, output).err


def test_a_file_changed_past_the_finished_part_is_refused_too(
    model, lattices, tmp_path, monkeypatch
):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr("wfst_st.batch.run._Tracker.add", interrupt)
        wfst_st.translate_file(model, lattices, tmp_path / "out")
    lattices.write_text("".join(LINES[:-1]))
    with refused("the input changed"):
        wfst_st.translate_file(model, lattices, tmp_path / "out", batch=BatchOptions(resume=True))


def test_a_stored_journal_of_version_1_is_read(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("wfst_st.batch.run.VERSION", "0.1.0")
    caplog.set_level("INFO")
    shutil.copy(ROOT / "tests/stored/journal-v1", tmp_path / ".out.resume")
    (tmp_path / "in").write_text("utt1 a b\nutt2 c\n")
    wfst_st.write_best_paths(tmp_path / "in", tmp_path / "out", batch=BatchOptions(resume=True))
    assert "resuming after 2" in caplog.text
    assert (tmp_path / "out").read_text() == "utt1 a b\nutt2 c\n"


def test_resume_needs_a_file(model, lattices):
    assert "--resume needs -o" in cli("translate", model, lattices, "--resume").err


def test_head_ends_it_quietly(model, write):
    path = write("in", "el gato\n" * 50_000)
    command = [*PROGRAM, "translate", model, path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"the cat\n"
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 128 + signal.SIGPIPE


def test_a_terminal_gets_a_progress_bar(model, lattices, tmp_path):
    ours, theirs = pty.openpty()
    command = [*PROGRAM, "translate", model, lattices, "-o", tmp_path / "out"]
    process = subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"})
    os.close(theirs)
    screen = b""
    with open(ours, "rb", 0) as terminal:
        while b"failed 1" not in screen:
            screen += terminal.read(65536)
        process.wait(60)
    assert f"{COUNT}/{COUNT}".encode() in screen


def test_a_shard_whose_utterances_all_fail_still_keeps_their_places(model, write, tmp_path):
    done = cli(
        "translate",
        model,
        write("in", "".join(LINES[99:102])),
        "--shard",
        "2/3",
        "-o",
        tmp_path / "o",
    )
    assert (done.returncode, (tmp_path / "o").read_text()) == (1, "\n") and "line 2" in done.err


def test_the_output_may_not_replace_the_input_or_the_model(own_model, lattices):
    for output in (lattices, own_model / "model.json"):
        with refused("also read by this command"):
            wfst_st.translate_file(own_model, lattices, output)


def test_closed_streams(model, lattices):
    for descriptor in (0, 1, 2):
        done = cli(
            "translate", model, lattices, "-q", preexec_fn=functools.partial(os.close, descriptor)
        )
        assert (done.returncode, done.out) == (1, "" if descriptor == 1 else EXPECTED)
