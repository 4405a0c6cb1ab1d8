"""The countries and regions whose public holidays are known, for a list to choose from."""

from functools import cache


@cache
def countries() -> dict[str, str]:
    """Each country's name by its ISO 3166 code, in the order of the names."""
    from holidays.registry import COUNTRIES  # Slow to import, and most forecasts do without.

    names = {code: key.replace("_", " ").title().replace(" And ", " and ") for key, (_, code, *_) in COUNTRIES.items()}
    return dict(sorted(names.items(), key=lambda pair: pair[1]))


@cache
def regions(country: str) -> dict[str, str]:
    """The names of a known country's regions by their codes; empty if it has none."""
    import holidays

    national = holidays.country_holidays(country)
    aliases = national.get_subdivision_aliases()
    return {code.upper(): max(aliases.get(code) or [code], key=len) for code in national.subdivisions}
