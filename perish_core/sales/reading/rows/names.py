"""Each row's product, and the shop or item within it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.columns.vocabulary import NO_CATEGORY_LABEL, NO_NAME_LABEL
from perish_core.sales.reading.limits import MAX_PRODUCTS
from perish_core.sales.reading.rows.account import Rows
from perish_core.sales.reading.values.cells import pack
from perish_core.sales.reading.values.text import fold, quote, tidy, words

UNNAMED_PRODUCT = "All sales"


def product_names(rows: Rows) -> "pd.Categorical[str]":
    """Each row's product. Names that differ only in case, spacing or a final stop get their commonest spelling.

    A row with no name has "". Raises ValueError if there are too many products.
    """
    headers, variation = list(rows.columns.product), rows.columns.variation
    if not headers:
        return pd.Categorical([UNNAMED_PRODUCT]).repeat(len(rows.cells))
    groups = rows.cells.groupby(headers + [variation] * bool(variation), observed=True, sort=True)
    if groups.ngroups > MAX_PRODUCTS:
        raise ValueError(f"The file has over {MAX_PRODUCTS:,} products, the limit; check the product column.")
    sizes, numbers = groups.size(), groups.ngroup().to_numpy()
    keys = sizes.index.to_frame().to_numpy()
    spellings = [_name(key[: len(headers)]) for key in keys]
    if variation:
        counted = np.bincount(numbers[rows.kept], minlength=len(keys)) > 0
        varied = _with_variations(spellings, [tidy(key[-1]) for key in keys], counted)
        if varied != spellings:
            rows.notes.append(f"Where an item has several variations in {quote(variation)}, each is a product.")
        spellings = varied
    commonest: dict[str, str] = {}
    for _, spelling in sorted(zip(-sizes.to_numpy(), spellings, strict=True)):
        commonest.setdefault(fold(spelling).rstrip("."), spelling)
    return pd.Categorical([commonest[fold(spelling).rstrip(".")] for spelling in spellings]).take(numbers)


def _name(parts: Sequence[str]) -> str:
    name = ", ".join(filter(None, map(tidy, parts)))
    return "" if len(name) < 10 and NO_NAME_LABEL.fullmatch(words(name)) else name


def _with_variations(items: list[str], variations: list[str], counted: NDArray[np.bool_]) -> list[str]:
    """An item with one variation, such as Square's "Regular", keeps its plain name."""
    found = defaultdict(set)
    for item, variation, counts in zip(items, variations, counted, strict=True):
        if counts:
            found[fold(item)].add(fold(variation))
    return [
        f"{item}, {variation}" if item and variation and len(found[fold(item)]) > 1 else item
        for item, variation in zip(items, variations, strict=True)
    ]


def category_names(cells: pd.Series) -> "pd.Categorical[str]":
    """Each row's category, in the first of its spellings; missing where the cell names none."""
    codes, texts = pack(cells)
    first: dict[str, str] = {}
    names = [first.setdefault(fold(text), tidy(text)) for text in texts]
    unnamed = [name for name in set(names) if NO_CATEGORY_LABEL.fullmatch(words(name))]
    return pd.Categorical(names).remove_categories(unnamed).take(codes)


def pooled_parts(rows: Rows) -> NDArray[np.int32]:
    """A number for each row's shop and item, where several are added up under one name; otherwise zeros."""
    if not rows.columns.pooled:
        return np.zeros(len(rows.cells), dtype=np.int32)
    return np.asarray(rows.cells.groupby(list(rows.columns.pooled), observed=True).ngroup(), dtype=np.int32)
