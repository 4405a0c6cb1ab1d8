"""A shop file as JSON, for a browser to remember. It holds the workbook's own sheets, and so shares its versions."""

import datetime as dt
from typing import Any

from perish_core.planning.shop.reading import grid_of_values, shop_in
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.planning.shop.writing import shop_sheets

Record = dict[str, list[list[Any]]]


def shop_record(shop: ShopFile) -> Record:
    """Each sheet's rows, without their empty ends."""
    record: Record = {}
    for title, rows in shop_sheets(shop).items():
        record[title] = [[cell.isoformat() if isinstance(cell, dt.date) else cell for cell in row] for row in rows]
        for row in record[title]:
            while row and row[-1] is None:
                row.pop()
    return record


def read_shop_record(record: Record) -> ShopFile:
    """Raises ValueError, TypeError or AttributeError for anything that `shop_record` did not make."""
    grids = [grid_of_values(title, rows) for title, rows in record.items()]
    return shop_in(grids, "what this browser remembers", keep_unfinished=True)
