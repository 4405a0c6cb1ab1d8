"""Units that expire tonight: which sticker now, and which on each later round? A round:

1. Staff count what is left. They may deepen the sticker, which costs `sticker_cost` for every unit left.
2. Until the next round, a Poisson number of shoppers ask for one: regulars, and the bargain hunters that it draws.
3. After the last round's shoppers, what is left is thrown away.

Profit is what the stock still brings in, net of the fresher sales that it displaces. Its own cost is sunk.
"""

from perish_core.models.closing_time.model import ClosingTime

__all__ = ["ClosingTime"]
