"""Plan an order level and a sticker for every product of a sales file."""

import argparse
from pathlib import Path

from perish_core.planning.facts import Facts
from perish_core.units import Units
from perish_ui.cli.fit import chosen_products
from perish_ui.cli.long_jobs import long_job, write_atomically
from perish_ui.cli.shop_flags import add_shop_arguments, read_range, refuse_if_lacking
from perish_ui.exports.sheets import table_csv, workbook


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shop_arguments(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="where to write the plan: .csv or .xlsx"
    )


def run(arguments: argparse.Namespace) -> None:
    # These load pandas, which the other commands should not wait for.
    from perish_core.planning.product_plan import Planned, plan_product
    from perish_core.planning.shop_demand import Jobs, learn
    from perish_ui.exports.plan_table import plan_document, plan_table

    whole = read_range(arguments, (".csv", ".xlsx"))
    for name in whole.vanished if whole.shop.is_table else ():
        if whole.shop.products[name] != Facts():
            whole.history.find(name)  # in a plain table a name that fits nothing is an error
    # Programs read these headings, so the sales file's own currency does not change them.
    products, units = chosen_products(arguments, whole.history), Units(whole.shop.currency or "$")

    with long_job(arguments, "planned") as bench:
        jobs = Jobs(whole, learn(whole))
        plans = bench.each(
            "plan", plan_product, dict.fromkeys(products), jobs, lambda name, why: Planned(name, reason=why)
        )
        refuse_if_lacking((plan.reason for plan in plans), "plan")
        table = plan_table(plans, units, arguments.site)
        document = plan_document(table, arguments.file.name, units)
        is_workbook = arguments.out.suffix.lower() == ".xlsx"
        write_atomically(arguments.out, workbook(document) if is_workbook else table_csv(table, units))
        print(f"{document.answer} The plan is in {arguments.out}.")
