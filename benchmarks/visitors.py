"""Websocket clients that speak to the dashboard as a browser does, for the load benchmark."""

import asyncio
import random
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from perish_core import MODELS
from perish_core.literature import FIRST_AUTHORS
from perish_core.scenario import Scenario
from perish_core.sharing.links import read_scenario, scenario_query

_GIVE_UP = 300  # seconds for one run


@dataclass
class Reply:
    seconds: float = 0
    query: str = ""
    profit: str = ""
    text: str = ""
    errors: list[str] = field(default_factory=list)


class Client:
    """One open page. It keeps the address, and the widgets that it may want to use."""

    def __init__(self, socket: ClientConnection, page: str, query: str) -> None:
        self._socket, self._page, self._query = socket, page, query
        self._sliders: list[str] = []
        self._buttons: dict[str, str] = {}
        self._tabs = self._page_hash = ""

    async def slide(self, key: str, value: float) -> Reply:
        state = WidgetState(id=next(each for each in reversed(self._sliders) if each.endswith(key)))
        state.double_array_value.data.append(value)
        return await self.run(state)

    async def press(self, label: str) -> Reply:
        return await self.run(WidgetState(id=self._buttons[label], trigger_value=True))

    async def open_tab(self, label: str) -> Reply:
        return await self.run(WidgetState(id=self._tabs, string_value=label))

    async def run(self, *changes: WidgetState) -> Reply:
        """Ask for a run, and read to its end. One that gives way to a run of parts of the page has not ended."""
        request, reply = BackMsg(), Reply()
        request.rerun_script.page_name, request.rerun_script.query_string = self._page, self._query
        request.rerun_script.page_script_hash = self._page_hash  # without it, each run is a new arrival
        request.rerun_script.widget_states.widgets.extend(changes)
        started = time.perf_counter()
        await self._socket.send(request.SerializeToString())
        async with asyncio.timeout(_GIVE_UP):
            while True:
                message = ForwardMsg.FromString(await self._socket.recv(decode=False))
                if not message.HasField("script_finished"):
                    self._read(message, reply)
                elif message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    break
        reply.seconds, reply.query = time.perf_counter() - started, self._query
        return reply

    def _read(self, message: ForwardMsg, reply: Reply) -> None:
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        if message.HasField("page_info_changed"):
            self._query = message.page_info_changed.query_string
        elif message.HasField("navigation"):
            self._page_hash = message.navigation.page_script_hash
        elif message.delta.add_block.HasField("tab_container"):
            self._tabs = message.delta.add_block.tab_container.id
        elif kind == "slider" and element.slider.id not in self._sliders:
            self._sliders.append(element.slider.id)
        elif kind == "button":
            self._buttons[element.button.label] = element.button.id
        elif kind == "markdown":
            reply.text += element.markdown.body
        elif kind == "metric" and not reply.profit:
            reply.profit = element.metric.body.replace("\\", "")
        elif kind == "exception" or (kind == "alert" and element.alert.format == element.alert.ERROR):
            reply.errors.append(str(element))


@asynccontextmanager
async def opened(url: str, page: str, query: str = "") -> AsyncIterator[Client]:
    async with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        client = Client(socket, page, query)
        await client.run()
        yield client


class Student:
    """Moves the cost slider on one of the papers' models, each time to a scenario that the server has not seen."""

    def __init__(self, number: int) -> None:
        self.name, self.model = f"Visitor {number}", MODELS[list(FIRST_AUTHORS)[number % len(FIRST_AUTHORS)]]
        self.random, self.start = random.Random(number), Scenario.opening(self.model)
        self.query = urlencode(scenario_query(self.start) | {"name": self.name})
        self.replies: dict[float, Reply] = {}  # by the cost price asked for

    async def browse(self, client: Client, moves: int, pause: float) -> None:
        await asyncio.sleep(self.random.uniform(0, pause))
        for left in reversed(range(moves)):
            cost = round(self.start.parameters["unit_cost"] * self.random.uniform(0.7, 1.1), 9)
            reply = self.replies[cost] = await client.slide(f"{self.model.name}-unit_cost", cost)
            await asyncio.sleep(max(0, pause - reply.seconds) if left else 0)

    def wrong_replies(self) -> int:
        """Those whose address or profit is not that of this visitor's own scenario."""
        wrong = 0
        for cost, reply in self.replies.items():
            scenario = read_scenario(self.model, parse_qsl(reply.query)).content
            own = self.start.build().replace(unit_cost=cost)
            profit = scenario.units.money(own.solve().profit)
            wrong += (scenario.name, scenario.build(), reply.profit) != (self.name, own, profit)
        return wrong
