"""What a slider redraws: the answer, the pictures, the open tab and its own box."""

from collections.abc import Callable
from functools import partial
from typing import Any

from perish_core.pricing.outlook import Outlook
from perish_core.sharing.price_links import pricing_query
from perish_ui.runtime import address
from perish_ui.runtime.parts import Parts
from perish_ui.screens.prices import state
from perish_ui.screens.prices.list_form import PANEL
from perish_ui.widgets.inputs import Shortcut

TABS = "tabs-prices"
_PANELS = (TABS, PANEL, "tool-share", "tool-download", "tool-compare")


class Live:
    """The parts of one run. Without `redraws`, a slider runs the whole page."""

    def __init__(self, redraws: bool) -> None:
        self._pricing = state.current()
        self.outlook = Outlook.of(self._pricing.listing, self._pricing.trial)
        self._parts = Parts(self._is_current if redraws else None, self._write_address, _PANELS)
        self.draw, self.finish = self._parts.draw, self._parts.finish

    def add(self, draw: Callable[[Outlook], None]) -> None:
        """Put a part here that shows the answer."""
        self._parts.add(lambda: draw(self.outlook))

    def shortcut(self, name: str, value: Callable[[Outlook], float]) -> Shortcut:
        def place_box(draw_box: Callable[[Any], None]) -> None:
            self._parts.add_extra(f"box-{name}", lambda: draw_box(value(self.outlook)))

        return Shortcut(place_box, partial(self._after_slide, name))

    def _is_current(self) -> bool:
        return state.current() == self._pricing

    def _write_address(self) -> None:
        address.write_edit(pricing_query(self._pricing))

    def _after_slide(self, name: str) -> None:
        if self._parts.can_redraw():
            self._pricing = state.current()
            self.outlook = Outlook.of(self._pricing.listing, self._pricing.trial)
            self._parts.redraw(f"box-{name}")
