"""A number too large for its cell's format of hours or dates, such as a barcode in a column formatted [h]:mm.

Calamine fails on the whole row. In an xlsx file such cells lose their format, and are then read as plain numbers.
"""

import io
import re
import zipfile
from collections.abc import Callable
from typing import TypeVar

from perish_core.sales.reading.files.archives import ZIP_SIGNATURE

_Read = TypeVar("_Read")
_STYLE_OF_A_HUGE_CELL = re.compile(
    rb""" s="\d+"(?=[^<>]*>\s*(?:<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>\s*)?)?<(?:\w+:)?v>-?(?:\d{9}|[\d.]+[eE]\+?\d))"""
)


def despite_huge_times(read: Callable[[bytes], _Read], workbook: bytes) -> _Read:
    """`read` of the workbook, mended if need be. Raises ValueError if that does not help."""
    for mend in (bytes, _without_formats_on_huge_cells):
        try:
            return read(mend(workbook))
        except BaseException as error:
            # A panic in Rust is no Exception, and its class cannot be imported.
            if not isinstance(error, OverflowError) and type(error).__name__ != "PanicException":
                raise
    raise ValueError(
        "A cell formatted as a time or a date holds far too large a number; clear it, or save the sheet as CSV."
    )


def _without_formats_on_huge_cells(workbook: bytes) -> bytes:
    if not workbook.startswith(ZIP_SIGNATURE):
        return workbook
    mended = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(mended, "w") as new:
        for name in dict.fromkeys(old.namelist()):
            new.writestr(name, _STYLE_OF_A_HUGE_CELL.sub(b"", old.read(name)))
    return mended.getvalue()
