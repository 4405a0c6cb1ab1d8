"""What a slider in the sidebar redraws: the answer, the pictures, the address, the open tab and its own box.

Each element that is sent costs processor time, so headings, buttons and fixed hints stand outside the parts.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from perish_core.analysis.surface import axis_choices
from perish_core.declared import applies
from perish_core.quantity import InputError
from perish_core.scenario import Scenario
from perish_core.sharing.links import scenario_query
from perish_ui.runtime import address, session
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.parts import Parts
from perish_ui.screens.model.solved import Solved
from perish_ui.widgets.inputs import Shortcut

_PANELS = ("more-inputs", "tool-share", "tool-download", "tool-compare")


class PageParts:
    """The parts of one run of a model's page. They are drawn again only with `redraws`, and if there is an answer."""

    def __init__(self, scenario: Scenario, solved: Solved | None, redraws: bool = False) -> None:
        self._scenario, self._solved = scenario, solved
        panels = (f"tabs-{scenario.model.name}", *_PANELS)
        self._parts = Parts(self._is_current if redraws and solved else None, self._write_address, panels)
        self._outline: object = None  # worked out at the first move
        self.draw, self.finish = self._parts.draw, self._parts.finish

    @property
    def solved(self) -> Solved:
        """The answer that the parts now show. A callback of a widget outside them asks for it when it is called."""
        assert self._solved
        return self._solved

    def add(self, draw: Callable[[Solved], None]) -> None:
        """Put a part here that shows the answer."""
        self._parts.add(lambda: draw(self.solved))

    def shortcut(self, name: str) -> Shortcut:
        """For the input of the parameter `name`."""

        def place_box(draw_box: Callable[[Any], None]) -> None:
            self._parts.add_extra(f"box-{name}", lambda: draw_box(self._scenario.parameters[name]))

        return Shortcut(place_box, partial(self._after_slide, name))

    def _write_address(self) -> None:
        address.write_edit(scenario_query(self._scenario))

    def _is_current(self) -> bool:
        return session.scenario_of(self._scenario.model) == self._scenario

    def _after_slide(self, name: str) -> None:
        before = self._solved
        if not (before and self._parts.can_redraw()):
            return
        with COMPUTE_LOCK.hold():
            # Reading the session ends this run if a newer move has come while it waited for its turn.
            scenario = session.scenario_of(before.scenario.model)
            moved = {**before.scenario.parameters, name: scenario.parameters[name]}
            if scenario != replace(before.scenario, parameters=moved):
                return
            try:
                solved = Solved.of(scenario)
            except InputError:
                return
            self._outline = self._outline or _outline(before)
            rest_is_right = _outline(solved) == self._outline
        if rest_is_right:
            self._scenario, self._solved = scenario, solved
            self._parts.redraw(f"box-{name}")


def _outline(solved: Solved) -> object:
    """All that depends on a parameter and stands outside the parts: the preset's name, inputs, axes and captions."""
    scenario, model, stock = solved.scenario, solved.model, solved.stock
    shown = [applies(quantity, scenario.parameters) for quantity in model.parameters.values()]
    return scenario.title, shown, list(axis_choices(model)), stock.title, stock.caption
