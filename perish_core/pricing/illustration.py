"""The list that My prices opens on. Its figures are illustrative, and no real shop's."""

from perish_core.pricing.item import Item
from perish_core.pricing.listing import Listing
from perish_core.pricing.trial import Trial

BAKERY_CAFE = Listing(
    (
        Item("Baguette", 2.6, 0.85, 420.0, "Bread", 0.1),
        Item("Sourdough loaf", 6.5, 2.2, 160.0, "Bread", 0.08),
        Item("Rye loaf", 5.8, 2.3, 60.0, "Bread", 0.12),
        Item("Croissant", 2.9, 1.15, 380.0, "Pastries", 0.09, case_size=24),
        Item("Pain au chocolat", 3.2, 1.35, 220.0, "Pastries", 0.1, case_size=24),
        Item("Cinnamon bun", 3.6, 1.1, 140.0, "Pastries", 0.12, case_size=12),
        Item("Espresso", 2.7, 0.5, 210.0, "Coffee"),
        Item("Cappuccino", 3.9, 0.95, 450.0, "Coffee", 0.02),
        Item("Filter coffee", 3.0, 0.55, 190.0, "Coffee", 0.1),
        Item("Ham baguette", 6.9, 3.1, 150.0, "Lunch", 0.08),
        Item("Quiche slice", 5.5, 2.5, 90.0, "Lunch", 0.14, case_size=8),
        Item("Soup", 5.9, 1.7, 70.0, "Lunch", 0.15),
    ),
    "An illustrative bakery-café",
)
OPENING_TRIAL = Trial(cost=0.08, price=0.03, endings="5")
