import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from perish_ui.runtime import compute_lock


def joins_in(lock):
    """A second visitor, and the event that says that they are at work."""
    working = threading.Event()

    def work():
        with lock.hold():
            working.set()

    threading.Thread(target=work, daemon=True).start()
    return working


def test_a_visitor_waits_for_a_short_turn_and_then_gets_theirs(monkeypatch):
    monkeypatch.setattr(compute_lock, "_LONGEST_WAIT", 60)
    lock = compute_lock.ComputeLock()
    with lock.hold():
        working = joins_in(lock)
        assert not working.wait(0.1)
    assert working.wait(30)


def test_nobody_waits_for_a_long_job():
    lock = compute_lock.ComputeLock()
    with lock.hold():
        assert joins_in(lock).wait(30)


def test_an_interrupted_run_gives_up_its_turn(monkeypatch):
    monkeypatch.setattr(compute_lock, "_LONGEST_WAIT", 60)
    lock = compute_lock.ComputeLock()
    with pytest.raises(KeyError), lock.hold():
        raise KeyError
    assert joins_in(lock).wait(30)


def test_a_visitor_who_only_waits_lets_another_in_and_then_takes_a_new_turn(monkeypatch):
    monkeypatch.setattr(compute_lock, "_LONGEST_WAIT", 60)
    lock = compute_lock.ComputeLock()
    with lock.hold():
        with lock.set_aside():
            assert joins_in(lock).wait(30)
        assert not joins_in(lock).wait(0.1)


def test_visitors_who_queue_each_get_a_turn_and_never_together(monkeypatch):
    monkeypatch.setattr(compute_lock, "_LONGEST_WAIT", 60)
    lock, steps = compute_lock.ComputeLock(), []

    def take_a_turn(visitor):
        with lock.hold():
            steps.append(visitor)
            time.sleep(0.005)
            steps.append(visitor)

    with ThreadPoolExecutor(8) as visitors:
        visitors.map(take_a_turn, range(8))
    assert steps[::2] == steps[1::2]
    assert sorted(steps[::2]) == list(range(8))
