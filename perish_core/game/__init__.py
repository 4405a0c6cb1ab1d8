"""Run the shelf: a player orders and stickers one product for four weeks, and is then compared with the best rules.

A game is its setting and its moves, and nothing else is kept: every figure comes from playing the moves again.

| Module     | Holds                                                                       |
|------------|-----------------------------------------------------------------------------|
| `setting`  | what a class shares: the shop and the seed of its shoppers; ready shops     |
| `shoppers` | who comes on each day, the same on every machine and in every version       |
| `play`     | the turns, and the days between them                                        |
| `values`   | what each choice at a turn is worth, from the exact rule's values           |
| `review`   | a finished game beside the three rules, and its costliest decisions         |
| `chasing`  | whether the orders followed yesterday's demand                              |
| `links`    | a game as a link                                                            |
| `ranking`  | a class's links as a league table                                           |
| `wording`  | the briefing, the turns and the review in sentences                         |
"""
