"""Signals, threads, forks and progress. The waits are generous, and guard only against a hang."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import dvsf
from dvsf import _progress


def endless(**options):
    """Exact row operations on a dense pencil with a long chain of cancellations, which would take hours."""
    rng = np.random.default_rng(0)
    P, Q = rng.integers(-9, 9, (2, 400, 400))
    return dvsf.reduce(P @ np.eye(400, k=1, dtype=int) @ Q, P @ Q, **options)


def count(size):
    return dvsf.dof(np.eye(size), np.ones((size, size))).dof


@pytest.mark.skipif(os.name != "posix", reason="it sends itself a signal")
def test_another_thread_runs_and_its_ctrl_c_stops_the_work():
    has_started = threading.Event()
    sender = threading.Thread(target=lambda: has_started.wait(60) and os.kill(os.getpid(), signal.SIGINT))
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        endless(progress=lambda *stage: has_started.set())
    sender.join()
    assert count(3) == 3


def test_an_exception_from_the_callback_stops_the_work():
    def stop(stage, done, total):
        raise TimeoutError(stage)

    with pytest.raises(TimeoutError):
        endless(progress=stop)


def test_the_line_shows_the_stage_and_is_wiped(capsys, monkeypatch):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    with _progress.reporting(True) as show:
        show("relaxing", 3, 8)
    _, line, wipe, _ = capsys.readouterr().err.split("\r")
    assert line.startswith("dvsf: relaxing 3/8") and wipe == " " * len(line)


def test_threads_and_forks_ask_at_once():
    sizes = list(range(1, 30))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(count, sizes)) == sizes
    if "fork" in multiprocessing.get_all_start_methods():
        child = multiprocessing.get_context("fork").Process(target=lambda: os._exit(count(7)))
        child.start()
        child.join(60)
        assert child.exitcode == 7


def test_a_memory_limit_holds_for_its_call_alone():
    with pytest.raises(dvsf.InputError) as refusal:
        dvsf.dof(np.eye(300) / 3, np.ones((300, 300)), memory="100KiB")
    assert refusal.value.kind == "memory"
    assert count(300) == 300
