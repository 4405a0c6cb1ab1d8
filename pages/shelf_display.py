"""What price, how full a display, how often to restock?"""

from perish_core import ShelfDisplay
from perish_ui.screens.model import show_model_page

show_model_page(ShelfDisplay)
