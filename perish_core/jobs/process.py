"""One worker process, on loky. It has an executor to itself, so that its death or its stopping costs one job alone.

loky also leaves `__main__` alone, which under Streamlit is the dashboard, and which `multiprocessing` would run again.
"""

import os
import pickle
import signal
import sys
import time
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing import Pipe, resource_tracker
from threading import Thread
from typing import Any

import psutil
from loky import ProcessPoolExecutor

_NICENESS = 5  # a quarter of a core that the server wants too; much less would starve jobs on a busy machine
_BETWEEN_REPORTS = 0.05  # seconds


class NoWorkerError(ChildProcessError):
    """No process can be started, or none has the job's code. The message is a clause that says why."""


class Worker:
    """Its process starts with its first job, and ends with this process, however that ends."""

    def __init__(self, low_priority: bool) -> None:
        self._reports, sender = Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(1, initializer=_set_up, initargs=(os.getpid(), sender, low_priority))

    def submit(self, function: bytes, reports: bool) -> Future[Any]:
        """Start the pickled function. Call from a thread other than the main one, which then is deaf to Ctrl-C."""
        # A terminal sends Ctrl-C to the workers too. They inherit this block, so none prints a traceback as it starts.
        if sys.platform != "win32":
            resource_tracker.ensure_running()  # starting it later would lift the block
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        return self._executor.submit(_run, function, reports)

    def latest_report(self, earlier: float) -> float:
        """The share of its job that it last said was done."""
        while self._reports.poll():
            earlier = self._reports.recv()
        return earlier

    def stop(self) -> None:
        self._executor.shutdown(kill_workers=True)


# The rest runs in the worker.
_sender: Any = None


def _set_up(parent: int, sender: Any, low_priority: bool) -> None:
    global _sender
    _sender = sender
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if low_priority and sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    elif low_priority:
        os.nice(_NICENESS)
    Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    with suppress(psutil.NoSuchProcess):
        psutil.Process(parent).wait()
    os._exit(0)


def _run(pickled: bytes, reports: bool) -> Any:
    try:
        function, due = pickle.loads(pickled), 0.0
    except ImportError as error:
        raise NoWorkerError(f"a worker cannot load the job ({error})") from None

    def report(share_done: float) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            _sender.send(share_done)
            due = now + _BETWEEN_REPORTS

    return function(progress=report) if reports else function()
