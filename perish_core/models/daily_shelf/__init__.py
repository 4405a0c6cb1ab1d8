"""One product on a shelf, day by day, with random demand, whole units and lost sales. A day:

1. The delivery due today goes on the shelf.
2. The shop orders up to today's level, in whole cases. With no lead time the order arrives at once.
3. Units in their last `markdown_days` carry the sticker.
4. Shoppers buy: those who take the oldest, those who switch to a sticker, those who take the freshest, and last the
   bargain hunters, who buy nothing else.
5. Units on their last day are thrown away, and storage is paid on the rest.

Profit is the long-run mean per day, estimated from many independent copies of the shop.
"""

from perish_core.models.daily_shelf.model import DailyShelf

__all__ = ["DailyShelf"]
