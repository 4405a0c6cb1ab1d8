"""A class on one server, over real websockets: processor time and latency per slider move, and memory.

Each case has a fresh server. Its visitors arrive together, and then each moves a slider every three seconds. In
two cases one more visitor, who clicks at the same pace, asks for a heavy job again and again.
"""

import argparse
import asyncio
import statistics
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from typing import NamedTuple
from urllib.parse import urlencode

import psutil

from benchmarks.visitors import Reply, Student, opened
from perish_core import DailyShelf
from perish_core.scenario import Scenario
from perish_core.sharing.links import scenario_query
from tools.driver import Server

PAUSE = 3.0
WAVE_VISITORS, WAVE_MOVES = 25, 40  # of the memory case

HeavyJob = Callable[[str, int], Awaitable[Reply]]  # given the server's address, and how many went before


async def plan_a_range(url: str, _number: int) -> Reply:
    """The sample's order sheet, in a new visit each time. Its forecasts are made afresh; a worker may recall a rule."""
    async with opened(url, "sales") as client:
        await client.press("Try a synthetic sample")
        await asyncio.sleep(PAUSE)
        await client.open_tab("Order sheet")
        await asyncio.sleep(PAUSE)
        reply = await client.press("Make the order sheet")
    if "| Product |" not in reply.text:
        reply.errors.append("The tab has no order sheet.")
    return reply


async def solve_an_exact_rule(url: str, number: int) -> Reply:
    """Of the page's opening shop, with a new cost each time."""
    shelf = Scenario.opening(DailyShelf)
    cost = shelf.parameters["unit_cost"] * (1 - (number + 1) / 1000)
    async with opened(url, "daily_shelf", urlencode(scenario_query(shelf) | {"unit_cost": cost})) as client:
        await asyncio.sleep(PAUSE)
        reply = await client.open_tab("Three rules")
    if "| Exact rule |" not in reply.text:
        reply.errors.append("The tab has no exact rule.")
    return reply


CASES: dict[str, tuple[int, HeavyJob | None]] = {
    "thirty": (30, None),
    "sixty": (60, None),
    "range": (30, plan_a_range),
    "exact": (30, solve_an_exact_rule),
}


class Usage(NamedTuple):
    """Of the server's own process, and of its workers together."""

    server: float
    workers: float


def usage(server: Server, measure: Callable[[psutil.Process], float]) -> Usage:
    process = psutil.Process(server.process.pid)
    return Usage(measure(process), sum(map(measure, process.children(recursive=True))))


def _processor_seconds(process: psutil.Process) -> float:
    return process.cpu_times().user + process.cpu_times().system


async def classroom(
    server: Server, students: list[Student], moves: int, pause: float, job: HeavyJob | None = None
) -> tuple[Usage, list[Reply]]:
    """The processor seconds spent during the moves, and the replies to a visitor who repeats `job` all that time."""
    jobs: list[Reply] = []
    async with AsyncExitStack() as pages:
        arrivals = (pages.enter_async_context(opened(server.url, each.model.name, each.query)) for each in students)
        clients = await asyncio.gather(*arrivals)
        before = usage(server, _processor_seconds)
        lesson = asyncio.gather(
            *(each.browse(page, moves, pause) for each, page in zip(students, clients, strict=True))
        )

        async def keep_busy() -> None:
            while job and not lesson.done():
                jobs.append(await job(server.url, len(jobs)))

        heavy = asyncio.create_task(keep_busy())
        await lesson
        after = usage(server, _processor_seconds)
        await heavy
    return Usage(after.server - before.server, after.workers - before.workers), jobs


def run_case(name: str, seconds: float) -> None:
    visitors, job = CASES[name]
    students = [Student(number) for number in range(visitors)]
    with Server() as server:
        psutil.cpu_times_percent()
        spent, jobs = asyncio.run(classroom(server, students, max(round(seconds / PAUSE), 1), PAUSE, job))
        stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    replies = [reply for student in students for reply in student.replies.values()]
    quantiles = statistics.quantiles([1000 * reply.seconds for reply in replies], n=100)
    own, workers = (1000 * each / len(replies) for each in spent)
    print(
        f"{name}: {visitors} visitors, {len(replies):,} moves, "
        f"{sum(len(reply.errors) for reply in replies + jobs)} errors, "
        f"{sum(student.wrong_replies() for student in students)} answers that were not the visitor's own\n"
        f"  latency: median {quantiles[49]:.0f} ms, 95th percentile {quantiles[94]:.0f} ms (target: under 1,000)\n"
        f"  processor time per move: {own:.0f} ms in the server, {workers:.0f} ms in workers\n"
        f"  the virtual machine's host took {stolen:.0f}% of the processor",
        flush=True,
    )
    if jobs:
        wait = statistics.median(reply.seconds for reply in jobs)
        print(f"  which includes that of {len(jobs)} heavy jobs, with a median wait of {wait:.1f} s", flush=True)


def run_memory(scenarios: int) -> None:
    """Class after class comes and goes, and every move is a scenario that the server has not seen."""
    each_wave = WAVE_VISITORS * WAVE_MOVES
    with Server() as server:
        for wave in range(1, scenarios // each_wave + 1):
            students = [Student(wave * 100 + number) for number in range(WAVE_VISITORS)]
            asyncio.run(classroom(server, students, WAVE_MOVES, 0))
            size = sum(usage(server, lambda process: process.memory_info().rss / 1e6))
            print(f"memory after {wave * each_wave:,} scenarios: {size:.0f} MB", flush=True)


def main() -> None:
    names = [*CASES, "memory"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=names, help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--seconds", type=float, default=30, help="of moves in each case (default: %(default)s)")
    parser.add_argument("--scenarios", type=int, default=20_000, help="in the memory case (default: %(default)s)")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(names):
        parser.error(f"there is no case called {', '.join(sorted(unknown))}")
    for name in arguments.cases:
        if name == "memory":
            run_memory(arguments.scenarios)
        else:
            run_case(name, arguments.seconds)


if __name__ == "__main__":
    main()
