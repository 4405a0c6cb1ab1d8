"""A game as a link: `/game?v=1&<every parameter of the shop>&…&seed=1&player=Ada&moves=o16,s25,…`.

A move is `o` and the units ordered, or `s` and the per cent off, one for each turn in order. A link holds no score.
"""

import re
from dataclasses import replace
from typing import Any

from perish_core.game.play import Game, Kind, Move
from perish_core.game.setting import READY_SHOPS, Setting
from perish_core.models.daily_shelf import DailyShelf
from perish_core.quantity import InputError, Quantity, quoted
from perish_core.scenario import LABELS
from perish_core.sharing.query import Pairs, Reading, entries, read_values, to_link, to_query
from perish_core.units import UNITS

PAGE = "game"
PLAYER = Quantity("Your name", kind="text", max_length=40)
SEED = Quantity(
    "Game number", help="The same number brings the same shoppers on the same days.", high=999_999, kind="whole"
)
FIRST_SHOP = next(iter(READY_SHOPS.values()))

_SHOP_KEYS = {name: entry for name, entry in DailyShelf.parameters.items() if not entry.method_setting}
_SETTING_KEYS = {
    "largest_order": Quantity("Largest order", UNITS, low=1, high=10_000, kind="whole"),
    "on_order": Quantity("First deliveries", UNITS, high=10_000, kind="numbers", max_length=3),
    "currency": LABELS["currency"],
    "name": LABELS["name"],
    "seed": SEED,
}
_PRESET = Quantity("Ready shop", kind="choice", choices=dict.fromkeys(READY_SHOPS, ""))
_LAST_CHANCE = Quantity("Sticker what would expire on a closed day", kind="flag")
_KEYS = {**_SHOP_KEYS, **_SETTING_KEYS, "last_chance": _LAST_CHANCE, "preset": _PRESET, "player": PLAYER}
_KINDS: dict[str, Kind] = {"o": "order", "s": "sticker"}
_MOVE = re.compile(r"([os])([0-9]{1,5})")


def game_query(game: Game) -> dict[str, str]:
    setting = game.setting
    return to_query(
        {name: getattr(setting.model, name) for name in _SHOP_KEYS}
        | {name: getattr(setting, name) for name in _SETTING_KEYS}
        | ({"last_chance": True} if setting.last_chance else {})
        | ({"player": game.player} if game.player else {})
        | ({"moves": ",".join(f"{kind[0]}{amount}" for kind, amount in game.moves)} if game.moves else {})
    )


def game_link(game: Game, base: str = "") -> str:
    return to_link(PAGE, game_query(game), base)


def read_game(pairs: Pairs) -> Reading[Game]:
    """The game in a query, with its moves up to the first that cannot be played. It never raises."""
    problems: list[str] = []
    texts = entries(pairs, problems)
    written = texts.pop("moves", "")
    values = read_values(_KEYS, texts, problems)
    player = values.get("player", "").strip()
    try:
        setting = _setting(values, is_played=bool(written))
    except InputError as error:
        return Reading(Game(FIRST_SHOP, player=player), (*problems, str(error)))
    words = written.split(",") if written else []
    played = Game(setting, _moves(words)).replay()
    if (done := len(played.moves)) < len(words):
        fault = (
            f"is not a possible {played.turn.kind} on day {played.turn.day + 1}" if played.turn else "is one too many"
        )
        problems.append(f"Move {done + 1}, {quoted(words[done])}, {fault}.")
    return Reading(Game(setting, played.moves, player), tuple(problems))


def _setting(values: dict[str, Any], is_played: bool) -> Setting:
    shop = {name: values[name] for name in _SHOP_KEYS if name in values}
    given = {name: values[name] for name in _SETTING_KEYS if name in values}
    if any(units % 1 for units in given.get("on_order", ())):
        raise InputError("The first deliveries (on_order) must be whole numbers.")
    if "on_order" in given:
        given["on_order"] = tuple(map(int, given["on_order"]))
    if "preset" not in values and len(given) == len(_SETTING_KEYS):
        # A complete link owes nothing to the ready shops, which may change. A parameter added later has its default.
        return Setting(DailyShelf(**shop), **given, last_chance=values.get("last_chance", False))
    ready = READY_SHOPS[values["preset"]] if "preset" in values else FIRST_SHOP
    model = ready.model.replace(**shop)
    given.setdefault("name", ready.name if model == ready.model else f"{ready.name}, edited")
    # Moves in a link that does not name this setting were made without it.
    return replace(ready, model=model, **given, last_chance=values.get("last_chance", not is_played))


def _moves(words: list[str]) -> tuple[Move, ...]:
    """Up to the first word that is no move."""
    moves = []
    for word in words:
        if not (found := _MOVE.fullmatch(word)):
            break
        moves.append(Move(_KINDS[found[1]], int(found[2])))
    return tuple(moves)
