"""What the closing-time model says to people."""

from perish_core.models.closing_time import exhibits, wording
from perish_core.models.closing_time.card import card
from perish_core.models.closing_time.model import ClosingTime
from perish_core.story import Story, Tab

_EXPLANATION = r"""
The packs are already paid for, so the only question is what they can still bring in. A sticker draws bargain hunters,
and it also goes to regulars who would have paid in full.

With a discount $d$, those who ask for an old pack are a multiple $A(d)$ of the regular trade:

$$
A(d) = R(d) + b\,\big((1-d)^{-e} - 1\big)
$$

$R(d)$ is the share of regulars who take an old pack. It is 1 if there is no other, and $1 - f\,(1 - \min(1, wd))$
beside fresher stock. There, each of them would otherwise have bought a fresh pack, so a sale is worth
$g(d) = p\,(1-d) - (p-c)\,R(d)/A(d)$. Without fresher stock it is worth $p\,(1-d)$.

Staff come $K$ times in the $H$ hours left. Between two rounds, $s = \min(n, \text{Poisson}(r\,A(d)\,H/K))$ of the $n$
packs sell, if trade is even. With the sticker $d_0$ already on, the packs are worth

$$
V_k(n, d_0) = \max_{d \ge d_0}\ \mathrm{E}\big[\,s\,g(d) + V_{k+1}(n-s,\ d)\,\big] - \text{stickers}
$$

where each change costs a sticker for every pack left. At closing, each pack costs its disposal, less what a leftover
brings back. This is solved exactly, backwards from closing, for every count.

**The break-even** is the number that must sell at the sticker price to match leaving the price alone. It holds however
many bargain hunters there are. Only if a sticker is already on do they enter, through what that one would sell.

**Assumptions.** Shoppers come at random, one pack each, and the usual sales are known. The share of bargain hunters is
an assumption until you say how many of ten stickered packs sell. Nobody learns to wait for the sticker.
"""

STORY = Story(
    model=ClosingTime,
    title="Closing time",
    question="These expire tonight: what sticker now?",
    advice=wording.advice,
    remarks=wording.remarks,
    alternative_label="leaving the price alone",
    alternative=lambda model, _result: model.leave_alone(),
    last_figure="sell_out_chance",
    caveat="This looks at tonight only: shoppers who learn to wait for the sticker are not counted.",
    page_inputs=("stock", "hours_left", "sales_per_hour", "price"),
    follow_up_inputs=(
        "sold_of_ten",
        "usual_markdown",
        "shop_stickers",
        "current_markdown",
        "fresher_stock",
        "unit_cost",
        "leftover_value",
        "rounds",
    ),
    pictures=exhibits.rule_picture,
    sheet=card,
    tabs=(Tab("What reacting is worth", exhibits.worth_of_reacting),),
    axes=("markdown", "stock"),
    stock=exhibits.stock_chart,
    details_title="Sticker by sticker",
    details=exhibits.stickers_side_by_side,
    explanation=_EXPLANATION,
    source="A dynamic programme after Gallego and van Ryzin (1994), with set rounds and a price that can only fall.",
)
