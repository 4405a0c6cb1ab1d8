"""Short pauses that bring a page's parts to the screen sooner than no pause would."""

import time

_SENDING, _DRAWING = 0.003, 0.11  # seconds


def let_server_send() -> None:
    """Call before computing: the thread that sends what is ready would otherwise wait for the interpreter."""
    time.sleep(_SENDING)


def let_browser_draw() -> None:
    """Call after charts: the browser would otherwise render all that follows before it gets to them."""
    time.sleep(_DRAWING)
