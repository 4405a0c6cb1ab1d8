"""A game's days as a table."""

from perish_core.game import wording
from perish_core.game.play import Playthrough
from perish_core.game.setting import Setting
from perish_core.quantity import Quantity
from perish_core.story import DataTable
from perish_core.units import MONEY, SHARE


def diary_table(setting: Setting, played: Playthrough) -> DataTable:
    """The shop's own records. Demand, and the money that depends on it, join them when the game is over."""
    seen, hidden = played.seen, played.hidden
    columns: dict[Quantity, list[float | str | None]] = {
        Quantity("Day"): [f"{day + 1} {wording.weekday_of(day)[:3]}" for day in range(len(seen))],
        Quantity("Came in"): [day.delivered for day in seen],
        Quantity("Sold"): [day.sold for day in seen],
    }
    if setting.shop.markdowns:
        columns[Quantity("Sticker", SHARE)] = [day.sticker / 100 or None for day in seen]
    columns[Quantity("Wasted")] = [day.wasted for day in seen]
    if setting.model.shelf_life > 1:
        columns[Quantity("Kept")] = [day.kept for day in seen]
    if not played.turn:
        columns[Quantity("Regulars")] = [day.demand for day in hidden]
        columns[Quantity("Turned away")] = [day.lost_sales for day in hidden]
        money = Quantity(wording.score_name(setting), MONEY)
        columns[money] = [wording.as_score(setting, day.profit) for day in hidden]
    return DataTable("Day by day", "", list(columns), list(zip(*columns.values(), strict=True)))
