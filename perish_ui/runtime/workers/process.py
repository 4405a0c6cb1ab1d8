"""A worker's life: answer the jobs that `pool.py` sends to its standard input, and end when the server has gone."""

import os
import pickle
import sys
import traceback
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any, Literal

from perish_core.progress import Progress

Reply = Literal["progress", "value", "error", "not done"]

_NICENESS = 5  # a quarter of a core that the server wants too; much less would starve jobs on a busy machine


class _Dropped(BaseException):
    """Nobody waits for the job any more. Not an `Exception`, which the job might catch."""


def send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _listen(requests: IO[bytes], inbox: SimpleQueue[Any]) -> None:
    """The pipe closes however the server ends, and this ends the worker even in the middle of a job."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _answer(job: bytes, progress: Progress | None) -> tuple[Reply, bytes]:
    with suppress(Exception, _Dropped):  # the former if the job or its outcome cannot cross between processes
        function = pickle.loads(job)
        try:
            value = function(progress=progress) if progress else function()
        except Exception as error:
            error.add_note(f"In a worker:\n{''.join(traceback.format_tb(error.__traceback__))}")
            pickle.loads(pickled := pickle.dumps(error))  # some errors pickle, and then cannot be rebuilt
            return "error", pickled
        return "value", pickle.dumps(value)
    return "not done", b""


def main() -> None:
    if sys.platform != "win32":
        os.nice(_NICENESS)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what a job prints must not get among the replies
    # On Windows, a library that loads while a thread waits on the standard input can hang, so the pipe is moved off it.
    requests = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    inbox: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    def report(share_done: float) -> None:
        send(replies, ("progress", share_done))
        if not inbox.get():
            raise _Dropped

    try:
        send(replies, "ready")
        while True:
            job, reports = inbox.get()
            send(replies, _answer(job, report if reports else None))
            del job  # it may hold a visitor's sales
    except OSError:
        os._exit(0)
