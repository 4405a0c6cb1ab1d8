"""These expire tonight: what sticker now?"""

from perish_core import ClosingTime
from perish_ui.screens.model import show_model_page

show_model_page(ClosingTime)
