"""A class's links as a league table. Every score is worked out afresh from the moves."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from perish_core.game.links import PAGE, PLAYER, read_game
from perish_core.game.play import Game
from perish_core.game.review import HALF_A_CENT, Score, score
from perish_core.game.setting import Setting
from perish_core.quantity import InputError, quoted
from perish_core.sharing.query import split_link

MAX_LINKS = 300
MAX_LENGTH = 600_000  # characters

# A link ends at a space, or at the quote or bracket that a spreadsheet or an e-mail puts round it.
_LINK = re.compile(r"(?:https?://|/game\?)[^\s<>\"]*")
_AROUND_A_NAME = ' \t,;:-–"<(['
_LONGEST_NAME = 4  # words
_NOT_IN_A_NAME = re.compile(r"[!?]|\b(?:link|url|game|here|this|mine|hi|hello|thanks|result|score)s?\b", re.IGNORECASE)


class Entry(NamedTuple):
    rank: int  # equal profits share one
    game: Game  # its player always has a name, and no other entry has the same
    score: Score


@dataclass(frozen=True)
class Ranking:
    setting: Setting | None  # that of most of the links; None if none could be used
    entries: tuple[Entry, ...]  # the highest profit first
    skipped: tuple[str, ...]  # a sentence for each link left out, with its line and its player


class _Pasted(NamedTuple):
    line: int
    name: str
    link: str
    renames: bool = False  # the teacher wrote "name =" before the link

    def skipped(self, reason: object) -> tuple[int, str]:
        return self.line, f"Line {self.line} ({self.name or quoted(self.link)}): {reason}"


def rank_class(text: str) -> Ranking:
    """Rank the finished games in `text`, which has a link on each line.

    A player is named by the link. A name before it counts if the link has none, or if it is followed by "=".

    A link is skipped if any part of it cannot be read, if it is unfinished or repeated, or if it is from another shop
    or other shoppers than most. Raises ValueError past `MAX_LINKS` links or `MAX_LENGTH` characters.
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"That is {len(text):,} characters, and the limit is {MAX_LENGTH:,}.")
    pasted = list(_links_in(text))
    if len(pasted) > MAX_LINKS:
        raise InputError(f"That is {len(pasted):,} lines or links, and the limit is {MAX_LINKS}.")
    games: list[tuple[_Pasted, Game]] = []
    skipped: list[tuple[int, str]] = []
    for each in pasted:
        try:
            each, game, problems = _read(each)
        except InputError as error:
            problems = (str(error),)
        if problems:
            skipped.append(each.skipped(problems[0]))
        else:
            games.append((each, game))
    scored = _scored(games, skipped)
    scored.sort(key=lambda pair: -pair[1].profit)
    entries = tuple(
        Entry(1 + sum(other.profit > mine.profit + HALF_A_CENT for _, other in scored), game, mine)
        for game, mine in scored
    )
    return Ranking(entries[0].game.setting if entries else None, entries, tuple(why for _, why in sorted(skipped)))


def _links_in(text: str) -> Iterator[_Pasted]:
    for number, line in enumerate(text.splitlines(), 1):
        start = 0
        for found in _LINK.finditer(line):
            before = " ".join(line[start : found.start()].strip(_AROUND_A_NAME).split())
            renames, name = before.endswith("="), before.rstrip("= ")
            name = name if renames or _could_be_a_name(name) else ""
            yield _Pasted(number, name[: PLAYER.max_length], found[0].rstrip(".,;)]"), renames)
            start = found.end()
        if not start and line.strip():
            yield _Pasted(number, "", line.strip())


def _could_be_a_name(words: str) -> bool:
    return len(words.split()) <= _LONGEST_NAME and not _NOT_IN_A_NAME.search(words)


def _read(pasted: _Pasted) -> tuple[_Pasted, Game, tuple[str, ...]]:
    """The name inside a link comes first, since the words before it are often those of a message."""
    page, pairs = split_link(pasted.link)
    if page != PAGE:
        raise InputError("This is not a link to a game.")
    reading = read_game(pairs)
    name = (pasted.renames and pasted.name) or reading.content.player or pasted.name
    return pasted._replace(name=name), reading.content, reading.problems


def _scored(games: list[tuple[_Pasted, Game]], skipped: list[tuple[int, str]]) -> list[tuple[Game, Score]]:
    """The games that can be compared. Each of the others adds to `skipped`."""
    votes = Counter(game.setting.days_played for _, game in games if game.moves)
    usual = max(votes, key=votes.__getitem__, default=None)
    scored: list[tuple[Game, Score]] = []
    first_lines: dict[object, int] = {}
    for pasted, game in games:
        try:
            if not game.moves:
                raise InputError("The link has no moves: it was copied before the game began, or cut short.")
            if game.setting.days_played != usual:
                raise InputError("The game was played in another shop, or with other shoppers, than the rest.")
            if (pasted.name, game.moves) in first_lines:
                raise InputError(f"The link repeats line {first_lines[pasted.name, game.moves]}.")
            result = score(game.setting, game.replay())
        except InputError as error:
            skipped.append(pasted.skipped(error))
            continue
        first_lines[pasted.name, game.moves] = pasted.line
        name, taken = pasted.name or f"Line {pasted.line}", {other.player for other, _ in scored}
        while name in taken:
            name = f"{name} (line {pasted.line})"
        scored.append((replace(game, player=name), result))
    return scored
