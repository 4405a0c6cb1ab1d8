import threading
import time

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


def test_the_server_is_crowded_once_somebody_has_found_it_busy(monkeypatch):
    monkeypatch.setattr(compute_lock, "_CROWDED_FOR", 60)
    lock = compute_lock.ComputeLock()
    with lock.hold():
        assert not lock.is_crowded
        assert joins_in(lock).wait(30)
    assert lock.is_crowded


@pytest.mark.parametrize(("noticed_after", "has_queue"), [(0, True), (60, False)])
def test_a_queue_counts_once_its_visitors_would_notice_it(monkeypatch, noticed_after, has_queue):
    monkeypatch.setattr(compute_lock, "_LONGEST_WAIT", 60)
    monkeypatch.setattr(compute_lock, "_NOTICED_WAIT", noticed_after)
    lock = compute_lock.ComputeLock()
    with lock.hold():
        assert not lock.has_queue
        working = joins_in(lock)
        while not lock.is_crowded:
            time.sleep(0.001)
        time.sleep(0.05)
        assert lock.has_queue == has_queue
    assert working.wait(30)
    assert not lock.has_queue


def test_a_run_that_comes_back_goes_before_those_that_arrived_after_it(monkeypatch):
    monkeypatch.setattr(compute_lock, "_LONGEST_WAIT", 60)
    lock, served, arrived, may_return = compute_lock.ComputeLock(), [], threading.Event(), threading.Event()

    def take_a_turn(name):
        with lock.hold():
            served.append(name)

    def come_back():
        take_a_turn("early")
        arrived.set()
        may_return.wait()
        take_a_turn("early")

    def wait_for_a_queue_of(length):
        while len(lock._waiting) < length:
            time.sleep(0.001)

    early, late = threading.Thread(target=come_back), threading.Thread(target=take_a_turn, args=["late"])
    early.start()
    assert arrived.wait(30)
    with lock.hold():
        late.start()
        wait_for_a_queue_of(1)
        may_return.set()
        wait_for_a_queue_of(2)
    early.join()
    late.join()
    assert served == ["early", "early", "late"]
