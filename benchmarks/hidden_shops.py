"""The gain that the advice promises, against the gain that it earns in shops that it cannot see.

Run with `python -m benchmarks.hidden_shops [shops] [first seed] [inputs left untold …]`. Gains are shares of today's
takings. Advice that is not worth a change counts as nothing promised and nothing earned.
"""

import sys
import time
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.plain.hidden_shop import hidden_shop
from perish_core import DailyShelf, Product, advise

_SHOPPERS = 150_000  # in each shop's run, as far as the limits on its weeks allow
_POINT = 0.01


class Outcome(NamedTuple):
    low: float
    promised: float
    high: float
    earned: float
    served: float  # under the advice; 1 if it changes nothing
    profit_error: float  # of today's profit


def outcome(seed: int, untold: Collection[str] = ()) -> Outcome:
    """`untold` names inputs that the manager leaves out."""
    shop = hidden_shop(seed)
    weeks = min(max(round(_SHOPPERS / sum(shop.means)), 200), 1500)
    today = shop.play(shop.habit_order, shop.habit_sticker, weeks, seed)
    advice = advise(Product(**{name: value for name, value in shop.as_reported(today).items() if name not in untold}))
    assert advice.today
    assert advice.gain
    error = (advice.today.profit - today.profit) / today.takings
    if not advice.worth_changing:
        return Outcome(0, 0, 0, 0, 1, error)
    plan = shop.play(advice.rule.order, advice.rule.markdown, weeks, seed)
    gains = advice.gain.low, advice.gain.likely, advice.gain.high, plan.profit - today.profit
    return Outcome._make([*(gain / today.takings for gain in gains), plan.served, error])


def summary(outcomes: Sequence[Outcome]) -> dict[str, object]:
    low, promised, high, earned, served, error = np.array(outcomes).T
    return {
        "Shops advised to change": f"{(promised > 0).sum()} of {len(promised)}",
        "Mean gain promised, and earned": f"{promised.mean():.2%}, {earned.mean():.2%}",
        "Promised over a point too much": (promised - earned > _POINT).sum(),
        "Half a point below the range": (low - earned > _POINT / 2).sum(),
        "Mean width of the range": f"{(high - low)[promised > 0].mean():.2%}",
        "Lose over a point": (earned < -_POINT).sum(),
        "Left serving under 85%": (served < 0.85).sum(),
        "Largest error in today's profit": f"{np.abs(error).max():.2%}",
    }


def speed() -> str:
    """Processor time over that of `best_rule()` on the same products, none of which has been seen before."""
    took = np.zeros(3)
    for name in ("grocer", "bakery", "cafe", "butcher", "dairy", "florist"):
        product = Product.preset(name, waste_share=0.06, markdown=0.3, reduced_share=0.05)
        model = DailyShelf.from_product(product.replace(waste_share=None))
        times = [time.process_time()]
        model.best_rule()
        times.append(time.process_time())
        advice = advise(product)
        assert advice.rule.result.profit
        times.append(time.process_time())
        assert advice.what_if(shelf_life=product.shelf_life + 1).gain
        assert advice.what_if(price=1.1 * product.price).gain
        times.append(times[-1] + (time.process_time() - times[-1]) / 2)
        took += np.diff(times)
    return f"The first advice takes {took[1] / took[0]:.1f} times best_rule(), and a what-if {took[2] / took[0]:.1f}"


def main(shops: int, first: int, untold: Collection[str]) -> None:
    for label, figure in summary([outcome(seed, untold) for seed in range(first, first + shops)]).items():
        print(f"{label}: {figure}")
    print(speed())


if __name__ == "__main__":
    shops, first = [*map(int, sys.argv[1:3]), *(60, 0)[len(sys.argv) - 1 :]]
    main(shops, first, sys.argv[3:])
