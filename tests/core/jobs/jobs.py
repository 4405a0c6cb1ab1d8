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
    marker.write_text(str(os.getpid()))
    if mishap == "dies" or (mishap == "dies once" and is_first_try):
        os.kill(os.getpid(), signal.SIGKILL)
    if mishap == "raises":
        raise ZeroDivisionError("no such square")
    if mishap == "hangs":
        time.sleep(60)
    while mishap == "waits for 0" and not Path(folder, "0").exists():
        time.sleep(0.01)
    return number**2


def gated(folder, name, ballast=b""):
    """Notes each start in `name.started`, and ends once there is a file `name.go`."""
    with Path(folder, f"{name}.started").open("a") as starts:
        starts.write(f"{os.getpid()}\n")
    while not Path(folder, f"{name}.go").exists():
        time.sleep(0.01)
    return name


def starts(folder, name):
    """The process of each start of that gated job."""
    path = Path(folder, f"{name}.started")
    return [int(line) for line in path.read_text().split()] if path.exists() else []


def reports_for_ever(progress):
    while True:
        progress(0.5)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
