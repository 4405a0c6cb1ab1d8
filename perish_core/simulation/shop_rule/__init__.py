"""The shop rule: an order and sticker policy that staff can follow from a printed sheet, for a product of any size.

`rule` is its form and `policy` runs it in the engine. `search` finds the best one: it races the guesses of `starts`,
climbs through the neighbours that `moves` lists, and takes its stickers from `stickers`.
"""
