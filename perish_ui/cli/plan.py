"""Plan an order level and a sticker for every product of a sales file."""

import argparse
from pathlib import Path

from perish_core.planning.facts import Facts
from perish_core.planning.workers import Outcome
from perish_core.scenario import LABELS
from perish_core.units import SHARE, Units
from perish_ui.cli.fit import add_file_arguments, chosen_products, read_bytes, read_sales
from perish_ui.cli.long_jobs import add_worker_arguments, check_job_arguments, run_and_save, write_atomically
from perish_ui.exports.sheets import table_csv, workbook


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="where to write the plan: .csv or .xlsx"
    )
    parser.add_argument("--facts", type=Path, metavar="FILE", help="a table: product, then unit_cost, shelf_life, …")
    parser.add_argument("--currency", default="$", help="for the headings and the links (default: %(default)s)")
    parser.add_argument("--site", default="http://127.0.0.1:8501", help="where the links lead (default: %(default)s)")
    add_worker_arguments(parser)
    group = parser.add_argument_group("what the file lacks", "Each serves the products that have no such figure.")
    for name, quantity in Facts.parameters.items():
        unit = "0.6 for 60%%" if quantity.unit == SHARE else Units("money").text(quantity.unit)
        group.add_argument(
            _flag(name), dest=name, metavar="X", help=f"{quantity.label}{f' ({unit})' if unit else ''}. {quantity.help}"
        )


def run(arguments: argparse.Namespace) -> None:
    # These load pandas, which the other commands should not wait for.
    from perish_core.planning.facts_table import read_facts
    from perish_core.planning.product_plan import Job, Planned, plan_product
    from perish_ui.exports.plan_table import plan_document, plan_table

    check_job_arguments(arguments, inputs=[arguments.file, arguments.facts])
    fallback = Facts(**{name: getattr(arguments, name) for name in Facts.parameters})
    units = Units(LABELS["currency"].parse("--currency", arguments.currency))
    history = read_sales(arguments)
    own = read_facts(read_bytes(arguments.facts), arguments.facts.name, history) if arguments.facts else {}
    products = chosen_products(arguments, history)

    def job_for(name: str) -> Job:
        return Job(history.product(name), own.get(name, Facts()), fallback)

    def save(outcome: Outcome[str, Planned]) -> None:
        plans = [
            outcome.finished.get(name) or Planned(name, note=f"Not planned, because {outcome.unfinished[name]}.")
            for name in products
        ]
        lacks = dict.fromkeys(name for plan in plans for name in plan.lacks)
        if lacks and not any(plan.best for plan in plans) and not outcome.unfinished:
            flags = " and ".join(_flag(name) + " (or --cost-share)" * (name == "unit_cost") for name in lacks)
            raise ValueError(
                f"The file does not say enough to plan any product: give {flags}, or a table with --facts."
            )
        table = plan_table(plans, units, arguments.site)
        document = plan_document(table, arguments.file.name, units)
        is_workbook = arguments.out.suffix.lower() == ".xlsx"
        write_atomically(arguments.out, workbook(document) if is_workbook else table_csv(table, units))
        print(f"{document.answer} The plan is in {arguments.out}.")

    run_and_save(plan_product, products, job_for, save, arguments, "planned")
