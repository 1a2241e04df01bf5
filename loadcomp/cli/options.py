"""The options and exit statuses that the commands share."""

import datetime as dt
import json
from pathlib import Path
from typing import Annotated

import typer

from loadcomp.ship import home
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
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON alone, with unrounded numbers.")]


def ship_folder(context: typer.Context, given: Path | None) -> Path:
    return chosen(context, "ship", given) or home.default_ship()


def log_file(context: typer.Context, given: Path | None, ship: Particulars) -> Path:
    return chosen(context, "log", given) or home.default_log(ship)


def chosen(context: typer.Context, name: str, given: Path | None) -> Path | None:
    """An option counts before the command's name as well as after it; ignoring one would check the wrong ship."""
    earlier = context.find_root().params.get(name)
    return given or (Path(earlier) if earlier else None)


def now() -> dt.datetime:
    return dt.datetime.now().astimezone()


def print_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False))
