"""The Shop and Reading sheets, which have a name and its value in each row."""

from typing import Any

from perish_core.declared import unknown_name
from perish_core.planning.shop.cells import checked_flag, checked_region, sorted_facts
from perish_core.planning.shop.layouts import NO_COLUMN, SETTINGS
from perish_core.planning.shop.rows import Account, fact_value, number_or_text, sorted_cells
from perish_core.planning.shop.shop_file import VERSION, ShopFile
from perish_core.planning.shop.tables import Layout, Record, SheetTable
from perish_core.sales import COLUMN_LABELS
from perish_core.sales.reading.choices import FILE_CHOICES
from perish_core.sales.reading.columns.roles import LIST_COLUMNS, READING_SETTINGS
from perish_core.sales.reading.trading_days import checked_open_days
from perish_core.sales.reading.values.text import quote
from perish_core.scenario import LABELS

_CHOICES = Layout((*FILE_CHOICES, *COLUMN_LABELS, *READING_SETTINGS))


def stated_version(table: SheetTable) -> str:
    """Empty if the sheet gives none."""
    rows = (row.cells for row in table.records())
    return next((row["value"] for row in rows if SETTINGS.column(row["setting"]) == "version"), "")


def checked_version(table: SheetTable, account: Account) -> int:
    """Raises ValueError for one that is newer than ours."""
    text = stated_version(table) or str(VERSION)
    if (version := number_or_text(text, "point")) not in range(1, VERSION + 1):
        raise ValueError(
            f"The version in {account.source(table)} is {quote(text)}, and this Perish reads up to {VERSION}. "
            "Update Perish."
        )
    return int(version)


def read_settings(table: SheetTable, account: Account, keep_unfinished: bool) -> ShopFile:
    """Raises ValueError, naming the row, for a mistyped name or a bad value."""

    def read(row: Record) -> tuple[str, Any] | None:
        label, text = row.text("setting"), row.text("value")
        if (name := SETTINGS.column(label)) is None:
            if text and (meant := SETTINGS.mistyped(label, ())):
                raise ValueError(f"There is no setting called {quote(label)}: did you mean {meant}?")
            return None
        if not text or name == "version":
            return name, None
        if name == "currency":
            return name, LABELS[name].parse(name, text)
        if name == "region":
            return name, checked_region(text)
        if name == "open_days":
            return name, list(checked_open_days(text))
        value = fact_value(name, text, "point", label)
        for fault in () if keep_unfinished else sorted_facts({name: value})[1].values():
            raise fault
        return name, value

    values: dict[str, Any] = {}
    rows: dict[str, Record] = {}
    for row, (name, value) in account.each(table, read):
        if value is not None:
            if values.get(name, value) != value:
                account.skip(table, [rows[name].number], f"row {row.number} gives another {name}, which is used")
            values[name], rows[name] = value, row
    account.skip_own_columns(table)
    currency, region, open_days = (values.pop(name, None) for name in ("currency", "region", "open_days"))
    defaults, texts = sorted_cells({name: row.text("value") for name, row in rows.items()}, values)
    return ShopFile(
        defaults=defaults,
        reading={"open_days": open_days} if open_days else {},
        region=region,
        currency=currency,
        unfinished={"": texts} if texts else {},
    )


def read_choices(table: SheetTable, account: Account) -> dict[str, Any]:
    """The keywords of `read_files`. Raises ValueError, naming the row, for an unknown one."""

    def read(row: Record) -> dict[str, Any]:
        if (name := _CHOICES.column(row.text("choice"))) is None:
            raise unknown_name(row.text("choice"), dict.fromkeys(_CHOICES.columns), "reading choice")
        if not (values := [*filter(None, (row.text("value"), *row.own.values()))]):
            return {}
        if values == [NO_COLUMN]:
            return {name: None}
        return {
            name: checked_flag(values[0]) if name == "as_written" else values if name in LIST_COLUMNS else values[0]
        }

    return {name: value for _, choice in account.each(table, read) for name, value in choice.items()}
