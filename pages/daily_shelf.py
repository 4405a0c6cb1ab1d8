"""What order level and sticker discount, when demand is random?"""

from perish_core import DailyShelf
from perish_ui.screens.model import show_model_page

show_model_page(DailyShelf)
