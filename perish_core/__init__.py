"""The mathematics of Perish: what to charge, order and mark down for goods that go off."""

from perish_core.models.clearance_shelf import ClearanceShelf
from perish_core.models.closing_time import ClosingTime
from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.freshness_tiers import FreshnessTiers
from perish_core.models.markdown_timing import MarkdownTiming
from perish_core.models.season_plan import SeasonPlan
from perish_core.models.shelf_display import ShelfDisplay
from perish_core.planning.advice import advise
from perish_core.pricing.price_list import PriceList
from perish_core.product import Product
from perish_core.registry import MODELS
from perish_core.result import Result
from perish_core.version import __version__ as __version__

__all__ = [
    "MODELS",
    "ClearanceShelf",
    "ClosingTime",
    "DailyShelf",
    "FreshnessTiers",
    "MarkdownTiming",
    "PriceList",
    "Product",
    "Result",
    "SeasonPlan",
    "ShelfDisplay",
    "advise",
]
