"""A class of thirty on one server over real websockets, then memory over 5,000 different scenarios."""

import asyncio
import random
import statistics
import time
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from perish_core import MODELS
from perish_core.literature import FIRST_AUTHORS
from perish_core.scenario import Scenario
from perish_core.sharing.links import read_scenario, scenario_query
from tools.driver import Server

VISITORS, PAUSE, DURATION, SCENARIOS = 30, 3.0, 120.0, 5000
_GIVE_UP = 60  # seconds for one answer


@dataclass
class Reply:
    asked: float  # the cost price
    seconds: float = 0
    query: str = ""
    profit: str = ""
    errors: list[str] = field(default_factory=list)


class Visitor:
    """Speaks to the server as a browser does, and keeps what came back."""

    def __init__(self, number: int) -> None:
        self.name, self.model = f"Visitor {number}", MODELS[list(FIRST_AUTHORS)[number % len(FIRST_AUTHORS)]]
        self.random, self.start = random.Random(number), Scenario.opening(self.model)
        self.query = urlencode(scenario_query(self.start) | {"name": self.name})
        self.slider = ""
        self.replies: list[Reply] = []

    async def browse(self, url: str, moves: int, pause: float) -> None:
        await asyncio.sleep(self.random.uniform(0, pause))
        async with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
            await self._run(socket, None)
            for _ in range(moves):
                reply = await self._run(socket, self.start.parameters["unit_cost"] * self.random.uniform(0.7, 1.1))
                self.replies.append(reply)
                await asyncio.sleep(max(0, pause - reply.seconds))

    async def _run(self, socket: ClientConnection, cost: float | None) -> Reply:
        request, reply = BackMsg(), Reply(round(cost or 0, 9))
        request.rerun_script.page_name, request.rerun_script.query_string = self.model.name, self.query
        if cost:
            request.rerun_script.widget_states.widgets.add(id=self.slider).double_array_value.data.append(reply.asked)
        started = time.perf_counter()
        await socket.send(request.SerializeToString())
        async with asyncio.timeout(_GIVE_UP):
            while not (message := ForwardMsg.FromString(await socket.recv(decode=False))).HasField("script_finished"):
                self._read(message, reply)
        reply.seconds, reply.query = time.perf_counter() - started, self.query
        return reply

    def _read(self, message: ForwardMsg, reply: Reply) -> None:
        element = message.delta.new_element
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        elif element.slider.id.endswith(f"{self.model.name}-unit_cost"):
            self.slider = element.slider.id
        elif element.HasField("metric") and not reply.profit:
            reply.profit = element.metric.body
        elif element.HasField("exception") or (
            element.HasField("alert") and element.alert.format == element.alert.ERROR
        ):
            reply.errors.append(str(element))

    def wrong_replies(self) -> int:
        """Those whose address or profit is not that of this visitor's own scenario."""
        wrong = 0
        for reply in self.replies:
            scenario = read_scenario(self.model, parse_qsl(reply.query)).content
            own = self.start.build().replace(unit_cost=reply.asked)
            profit = scenario.units.money(own.solve().profit)
            wrong += (scenario.name, scenario.build(), reply.profit.replace("\\", "")) != (self.name, own, profit)
        return wrong


async def classroom(url: str, visitors: list[Visitor], moves: int, pause: float) -> None:
    await asyncio.gather(*(visitor.browse(url, moves, pause) for visitor in visitors))


def main() -> None:
    with Server() as server:
        visitors = [Visitor(number) for number in range(VISITORS)]
        asyncio.run(classroom(server.url, visitors, round(DURATION / PAUSE), PAUSE))
        replies = [reply for visitor in visitors for reply in visitor.replies]
        quantiles = statistics.quantiles([1000 * reply.seconds for reply in replies], n=100)
        print(
            f"{VISITORS} visitors, {len(replies):,} moves: {sum(len(reply.errors) for reply in replies)} errors, "
            f"{sum(visitor.wrong_replies() for visitor in visitors)} answers that were not the visitor's own; "
            f"median {quantiles[49]:.0f} ms, 95th percentile {quantiles[94]:.0f} ms (target: under 1,000)",
            flush=True,
        )
        memory = []
        for wave in range(1, 6):
            visitors = [Visitor(wave * 100 + number) for number in range(25)]
            asyncio.run(classroom(server.url, visitors, SCENARIOS // 5 // len(visitors), 0))
            memory.append(f"{psutil.Process(server.process.pid).memory_info().rss / 1e6:.0f}")
        print(f"Memory after each {SCENARIOS // 5:,} scenarios: {', '.join(memory)} MB (target: under 600)")


if __name__ == "__main__":
    main()
