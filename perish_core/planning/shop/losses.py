"""What saving a shop file over another file would lose."""

from perish_core.planning.facts import Facts
from perish_core.planning.shop.grids import Formula, read_grids
from perish_core.planning.shop.layouts import PRODUCTS
from perish_core.planning.shop.range import Names
from perish_core.planning.shop.reading import shop_in
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.sales.reading.values.text import quote, quote_all


def losses(old_content: bytes, file_name: str, new: ShopFile) -> list[str]:
    """In words, what the old file holds and `new` does not. What a flag can set again, such as the region, is none."""
    try:
        grids = read_grids(old_content, file_name, PRODUCTS.column)
        old = shop_in(grids, file_name, keep_unfinished=True)
    except ValueError:
        return ["content that is no shop file"] if old_content else []
    lost = list(old.unread)
    for grid in grids:
        if any(isinstance(cell, Formula) for row in grid.rows for cell in row.cells):
            lost.append(f"formulas on the sheet {quote(grid.name)}")
        if grid.has_comments:
            lost.append(f"comments on the sheet {quote(grid.name)}")
    names = Names(new.products)
    dropped = [
        name
        for name, facts in old.products.items()
        if name in old.unfinished or _given(facts) - _given(new.products.get(names.find(name) or "", Facts()))
    ]
    if dropped:
        lost.append(f"facts of {quote_all(dropped)}")
    kept = {
        "offers": set(old.offers) <= set(new.offers),
        "occasions": set(old.occasions) <= set(new.occasions),
        "counts": old.counts.keys() <= new.counts.keys(),
        "columns of your own": all(
            new.own_cells.get(owner) == cells
            and (isinstance(owner, str) or owner not in set(old.events) - {*new.events})
            for owner, cells in old.own_cells.items()
        ),
    }
    return lost + [what for what, is_kept in kept.items() if not is_kept]


def _given(facts: Facts) -> set[str]:
    return {name for name, value in facts.values.items() if value is not None}
