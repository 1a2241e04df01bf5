"""The options and exit statuses that the commands share."""

import datetime as dt
import json
from pathlib import Path
from typing import Annotated

import typer

from loadcomp.loading.condition import Condition
from loadcomp.ship import home
from loadcomp.ship.folder import Ship
from loadcomp.ship.particulars import Particulars

NOT_A_PASS = 1
BAD_INPUT = 2

ConditionArgument = Annotated[Path, typer.Argument(metavar="CONDITION", help="A loading condition, as a TOML file.")]
ShipOption = Annotated[
    Path | None,
    typer.Option(
        "--ship", metavar="DIR", help="The ship's folder. Default: the installed ship, else the demonstration."
    ),
]
LogOption = Annotated[Path | None, typer.Option("--log", metavar="FILE", help="The log. Default: the ship's own.")]
GaugesOption = Annotated[
    Path | None, typer.Option("--gauges", metavar="FILE", help="The gauge map. Default: the ship's.")
]
FromGaugesOption = Annotated[
    bool, typer.Option("--from-gauges", help="Take the tanks from the gauges. --gauges implies it.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON alone, with unrounded numbers.")]


def ship_folder(context: typer.Context, given: Path | None) -> Path:
    return chosen(context, "ship", given) or home.default_ship()


def log_file(context: typer.Context, given: Path | None, ship: Particulars) -> Path:
    return chosen(context, "log", given) or home.default_log(ship)


def gauge_file(context: typer.Context, given: Path | None, ship: Path | None) -> Path:
    return chosen(context, "gauges", given) or ship_folder(context, ship) / "gauges.toml"


def with_readings(
    context: typer.Context, ship: Ship, condition: Condition, folder: Path | None, gauges: Path | None, asked: bool
) -> Condition:
    """The condition with one reading of each sensor, if the options ask for that."""
    if not (asked or chosen(context, "gauges", gauges)):
        return condition
    from loadcomp.gauges.board import Board
    from loadcomp.gauges.gauge_map import load_gauge_map

    board = Board(ship, load_gauge_map(gauge_file(context, gauges, folder), ship.particulars))
    return condition.replace(readings=board.read_once(condition, now))


def chosen(context: typer.Context, name: str, given: Path | None) -> Path | None:
    """An option counts before the command's name as well as after it; ignoring one would check the wrong ship."""
    earlier = context.find_root().params.get(name)
    return given or (Path(earlier) if earlier else None)


def now() -> dt.datetime:
    return dt.datetime.now().astimezone()


def print_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False))
