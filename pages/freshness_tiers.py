"""How much to order today, given the ageing stock I hold?"""

from perish_core import FreshnessTiers
from perish_ui.screens.model import show_model_page

show_model_page(FreshnessTiers)
