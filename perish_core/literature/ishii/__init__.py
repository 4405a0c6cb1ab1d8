"""Ishii (1993): one order for two kinds of shopper, with prices by age."""

from perish_core.literature.ishii.methods import marginal_root
from perish_core.literature.paper import Method, Paper
from perish_core.models.freshness_tiers import FreshnessTiers

PAPER = Paper(
    model=FreshnessTiers,
    citation="Ishii 1993",
    summary="The paper prints no numbers, so there are no tables to check and its example here is ours. Two equations "
    "are misprinted: 13 has the wrong sign on the price of fresh stock, and 4 the wrong upper limit in its inner "
    "integral.",
    methods=[
        Method(
            "Root of the marginal profit",
            "Orders nothing if even the first unit cannot pay, and otherwise finds the order at which one more unit "
            "adds nothing (Theorem 2, with equation 13 corrected).",
            marginal_root,
        )
    ],
    tables=list,
)
