"""Jobs for the workers' tests, in a module that a worker can import quickly."""

import os
import signal
import time
from pathlib import Path


def square(job):
    """Square a number, after the mishap that the job asks for."""
    number, mishap, folder = job
    marker = Path(folder, str(number))
    is_first_try = not marker.exists()
    marker.touch()
    if mishap == "dies" or (mishap == "dies once" and is_first_try):
        os.kill(os.getpid(), signal.SIGKILL)
    if mishap == "raises":
        raise ZeroDivisionError("no such square")
    if mishap == "hangs":
        time.sleep(60)
    return number**2
