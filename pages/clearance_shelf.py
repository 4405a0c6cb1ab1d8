"""Does a reduced shelf pay, at what age and price?"""

from perish_core import ClearanceShelf
from perish_ui.screens.model import show_model_page

show_model_page(ClearanceShelf)
