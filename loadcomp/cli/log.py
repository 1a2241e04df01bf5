"""`loadcomp log`."""

from pathlib import Path

import typer

from loadcomp.cli import options
from loadcomp.cli.options import JsonOption, LogOption, ShipOption
from loadcomp.reports.columns import aligned
from loadcomp.ship import home
from loadcomp.ship.folder import load_particulars

app = typer.Typer(help="Read the departure log.", no_args_is_help=True, rich_markup_mode=None)


@app.command("list")
def list_departures(
    context: typer.Context, ship: ShipOption = None, log: LogOption = None, json: JsonOption = False
) -> None:
    """List the departures, oldest first."""
    from loadcomp.logbook.queries import departures
    from loadcomp.reports.departure_list import ALIGNMENT, HEADINGS, departure_cells

    named = options.chosen(context, "log", log)
    path = named or _ships_own_log(context, ship)
    # A ship that has not sailed has no log yet, but a named file that is missing is a mistake.
    rows = list(departures(path)) if named or path.exists() else []
    if json:
        options.print_json(rows)
    elif rows:
        print("\n".join(aligned([HEADINGS, *map(departure_cells, rows)], ALIGNMENT)))
    else:
        print(f"No departures are logged in {path}")


def _ships_own_log(context: typer.Context, ship: Path | None) -> Path:
    return home.default_log(load_particulars(options.ship_folder(context, ship)))
