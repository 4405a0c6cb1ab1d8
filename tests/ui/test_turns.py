import threading

import pytest

from perish_ui import turns


def joins_in(queue):
    """A second visitor, and the event that says that they are at work."""
    working = threading.Event()

    def work():
        with queue.take():
            working.set()

    threading.Thread(target=work, daemon=True).start()
    return working


def test_a_visitor_waits_for_a_short_turn_and_then_gets_theirs(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN", 60)
    queue = turns.Turns()
    with queue.take():
        working = joins_in(queue)
        assert not working.wait(0.1)
    assert working.wait(30)


def test_nobody_waits_for_a_long_job():
    queue = turns.Turns()
    with queue.take():
        assert joins_in(queue).wait(30)


def test_an_interrupted_run_gives_up_its_turn(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN", 60)
    queue = turns.Turns()
    with pytest.raises(KeyError), queue.take():
        raise KeyError
    assert joins_in(queue).wait(30)
