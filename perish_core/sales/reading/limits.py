"""How large a sales file may be."""

MAX_FILE_BYTES = 300_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_MARKUP_BYTES = 40_000_000
MAX_ROWS = 3_000_000
MAX_CELLS = 100_000_000
MAX_SHEET_CELLS = 12_000_000
MAX_PRODUCTS = 200_000


def check_file_size(size: int) -> None:
    """Raise ValueError if a file of this many bytes is too large."""
    if size > MAX_FILE_BYTES:
        raise ValueError(f"The file is over the limit of {MAX_FILE_BYTES // 10**6} MB; export fewer months or columns.")


def check_table_size(rows: int, columns: int, max_cells: int = MAX_CELLS) -> None:
    """Raise ValueError if a table has too many rows or cells."""
    if rows > MAX_ROWS or rows * columns > max_cells:
        raise ValueError(
            f"The table is over the limit of {MAX_ROWS:,} rows or {max_cells:,} cells; export fewer months or columns."
        )
