"""`loadcomp check`."""

import typer

from loadcomp.cli import options
from loadcomp.cli.options import (
    NOT_A_PASS,
    ConditionArgument,
    JsonOption,
    LogOption,
    ShipOption,
    now,
    print_json,
    ship_folder,
)
from loadcomp.loading.assess import assess
from loadcomp.loading.assessment import Verdict
from loadcomp.loading.condition_file import load_condition
from loadcomp.reports.summary import summary
from loadcomp.ship.folder import load_ship


def check(
    context: typer.Context,
    condition: ConditionArgument,
    ship: ShipOption = None,
    log: LogOption = None,
    gauges: options.GaugesOption = None,
    from_gauges: options.FromGaugesOption = False,
    json: JsonOption = False,
) -> None:
    """Assess a loading condition. Nothing is logged."""
    loaded = load_ship(ship_folder(context, ship))
    entered = options.with_readings(context, loaded, load_condition(condition, loaded), ship, gauges, from_gauges).at(
        now()
    )
    result = assess(loaded, entered)
    if json:
        print_json(result.to_json())
    else:
        print(summary(loaded, entered, result))
    raise typer.Exit(0 if result.verdict is Verdict.PASS else NOT_A_PASS)
