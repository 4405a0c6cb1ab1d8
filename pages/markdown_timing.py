"""What price, when to mark down, how often to reorder?"""

from perish_core import MarkdownTiming
from perish_ui.screens.model import show_model_page

show_model_page(MarkdownTiming)
