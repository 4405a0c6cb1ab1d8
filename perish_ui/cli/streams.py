"""Output that survives a narrow encoding, such as that of a pipe on Windows, and a reader that leaves early."""

import codecs
import errno
import io
import os
import sys

_PLAIN_SIGNS = {
    "−": "-", "–": "-", "—": "-", "‘": "'", "’": "'", "“": '"', "”": '"', "…": "...", "×": "x", "·": "*", "±": "+/-",
    "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "\u00a0": " ", "\u202f": " ",
    "€": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW",
}  # fmt: skip
_FALLBACK = "perish-plain-signs"


def tolerate_any_encoding() -> None:
    """Have stdout and stderr write a sign that their encoding lacks in ASCII, and any other character as its code.

    Codes such as \\u767d keep two names apart where question marks would not.
    """
    codecs.register_error(_FALLBACK, _plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_FALLBACK)


def _plainly(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = "".join(_PLAIN_SIGNS.get(letter, letter) for letter in error.object[error.start : error.end])
    return lacking.encode("ascii", "backslashreplace").decode(), error.end


def is_broken_pipe(error: OSError) -> bool:
    """Whether the reader of our output has gone, as `head` does. Windows calls that an invalid argument."""
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def drop_unwritable_output() -> None:
    """Discard what cannot be flushed. Python would try again as it exits, and print the error."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            null = os.open(os.devnull, os.O_WRONLY)
            os.dup2(null, stream.fileno())
            os.close(null)
