import re

import pytest

from perish_core.literature import large_tables_for, paper_for
from perish_core.literature.exact_rules.tables import DISCOUNTED_YEAR, LARGEST_ORDERS, base_stock_profit, farrington_row


def rows_of(tables):
    return [row for table in tables for row in table.rows]


def assert_reproduced(farrington, hendrix, but_for):
    assert all(row.agrees for row in hendrix.rows)
    assert all(abs(row.figures[0].difference) < 2 for row in farrington.rows)
    assert [row.label for row in farrington.rows if not row.agrees] == but_for
    for table, preset in ((farrington, "paper-1"), (hendrix, "paper-2")):
        for row in table.rows:
            rule = row.scenario.build().exact_rule(LARGEST_ORDERS[preset])
            assert rule.long_run.order_chances[0][-1] < 1e-9, "the cap on orders binds"


def test_the_shorter_lives_are_reproduced():
    farrington, hendrix = paper_for("daily_shelf").tables()
    assert_reproduced(farrington, hendrix, but_for=["Life 2, lead time 1, freshest first"])
    assert [row.figures[0].recomputed for row in hendrix.rows] == pytest.approx([2.215, 2.399], abs=5e-4)
    assert [row.figures[1].agrees for row in farrington.rows] == [True] * 6


def test_the_single_level_is_better_than_its_neighbours():
    row = farrington_row(2, 0, 2)
    level = int(re.search(r"\d+", row.figures[1].label)[0])
    for other in (level - 1, level + 1):
        assert -DISCOUNTED_YEAR * base_stock_profit(row.scenario.build(), other)[0] > row.figures[1].recomputed


def test_only_this_paper_has_tables_on_request():
    assert large_tables_for("daily_shelf")
    assert large_tables_for("season_plan") is None


@pytest.mark.slow
def test_the_longer_lives_are_reproduced():
    shares = []
    farrington, hendrix = large = large_tables_for("daily_shelf")(shares.append)
    apart = [
        "Life 5, lead time 2, freshest first",
        "Life 4, lead time 2, oldest first",
        "Life 5, lead time 2, oldest first",
    ]
    assert_reproduced(farrington, hendrix, but_for=apart)
    assert len({row.label for row in rows_of([*large, *paper_for("daily_shelf").tables()])}) == 16 + 3
    assert shares[-1] == 1
    for row in farrington.rows:
        single = row.figures[1]
        at_ten = re.search(r"our ([\d,.]+) for a level of 10", row.explanation)
        ours = float(at_ten[1].replace(",", "")) if at_ten else single.recomputed
        assert ours == pytest.approx(float(single.printed), abs=2)
