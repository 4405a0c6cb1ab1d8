"""The query string that every kind of link is made of: complete, readable, and forgiving when read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar
from urllib.parse import parse_qsl, urlencode, urlsplit

from perish_core.declared import unknown_name
from perish_core.quantity import InputError, Quantity, quoted

VERSION = 1
MAX_LINK_LENGTH = 60_000
_MAX_PROBLEMS = 20  # unknown keys named; a link of nothing but those is no reason for a page of messages

Query = Mapping[str, str]
Pairs = Iterable[tuple[str, str]]
Content = TypeVar("Content")


@dataclass(frozen=True)
class Reading(Generic[Content]):
    """What a link held, and a message for each part of it that had to be passed over."""

    content: Content
    problems: tuple[str, ...] = ()


def encode(value: Any) -> str:
    """Text that reads back as exactly this value."""
    if isinstance(value, tuple):
        return ",".join(map(encode, value))
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0").replace("e+", "e")
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def to_query(values: Mapping[str, Any]) -> dict[str, str]:
    return {"v": str(VERSION)} | {name: encode(value) for name, value in values.items()}


def to_link(page: str, query: Query, base: str = "") -> str:
    return f"{base.rstrip('/')}/{page}?{urlencode(query, safe=',')}"


def split_link(link: str) -> tuple[str, list[tuple[str, str]]]:
    """The page that a link leads to, and its query."""
    _refuse_if_long(len(link))
    try:
        parts = urlsplit(link.strip())
    except ValueError:
        raise InputError(f"{quoted(link)} is not a link.") from None
    return parts.path.rstrip("/").rpartition("/")[2], parse_qsl(parts.query, keep_blank_values=True)


def entries(pairs: Pairs, problems: list[str]) -> dict[str, str]:
    """The query without its version, which is checked here."""
    pairs = list(pairs)
    found: dict[str, str] = {}
    try:
        _refuse_if_long(sum(len(key) + len(value) + 2 for key, value in pairs))
    except InputError as error:
        problems.append(str(error))
        return found
    for key, value in pairs:
        if found.get(key, value) != value:
            problems.append(f"The link gives {quoted(key)} more than once; the last value is used.")
        found[key] = value
    version = found.pop("v", str(VERSION))
    if version != str(VERSION):
        problems.append(
            f"The link has format version v={quoted(version)}, and this Perish knows only version {VERSION}, "
            "so some of it may be misread."
        )
    return found


def read_values(quantities: Mapping[str, Quantity], texts: Query, problems: list[str]) -> dict[str, Any]:
    """The entries that are known and valid. Each of the others adds to `problems`."""
    values = {}
    for key, text in texts.items():
        try:
            if key in quantities:
                values[key] = quantities[key].parse(key, text)
            elif len(problems) < _MAX_PROBLEMS:
                raise unknown_name(key, quantities, "setting")
        except InputError as error:
            problems.append(str(error))
    return values


def _refuse_if_long(length: int) -> None:
    if length > MAX_LINK_LENGTH:
        raise InputError(f"The link is {length:,} characters long, and the limit is {MAX_LINK_LENGTH:,}.")
