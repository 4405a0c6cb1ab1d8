"""What price, and when should each delivery of the season come?"""

from perish_core import SeasonPlan
from perish_ui.screens.model import show_model_page

show_model_page(SeasonPlan)
