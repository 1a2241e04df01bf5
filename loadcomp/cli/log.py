"""`loadcomp log`."""

from pathlib import Path
from typing import Annotated

import typer

from loadcomp.cli import options
from loadcomp.cli.options import JsonOption, LogOption, ShipOption
from loadcomp.files.errors import InputError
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


@app.command()
def verify(
    context: typer.Context,
    against: Annotated[
        str, typer.Option(metavar="CODE|FILE", help="An earlier head code, or an earlier copy of the log.")
    ] = "",
    ship: ShipOption = None,
    log: LogOption = None,
) -> None:
    """Prove the log whole, or name the first entry that was altered, removed, inserted or moved."""
    from loadcomp.logbook import verify as chain

    head = chain.Head.parse(against)
    if against and head is None:
        if not Path(against).is_file():
            raise InputError("this is neither a whole head code nor a file", against)
        if (earlier := chain.verify(Path(against))).fault:
            raise InputError(f"the earlier copy is itself not whole: {earlier.fault}", against)
        head = earlier.head
    found = chain.verify(options.chosen(context, "log", log) or _ships_own_log(context, ship), head)
    if found.fault:
        print(f"NOT WHOLE: {found.fault}.")
        raise typer.Exit(options.NOT_A_PASS)
    print(f"Whole: {found.head.entry} entries, of which {found.departures} are departures.")
    print(
        f"It continues {head}."
        if head
        else "Without --against, an end that was cut off or a log written anew cannot show."
    )
    print(f"Head: {found.head}")


@app.command()
def replay(context: typer.Context, ship: ShipOption = None, log: LogOption = None) -> None:
    """Compute each verdict again from what was stored, and list any that differs."""
    from loadcomp.logbook.replay import replay as replayed

    count = differing = 0
    for departure, differences in replayed(options.chosen(context, "log", log) or _ships_own_log(context, ship)):
        count, differing = count + 1, differing + bool(differences)
        for difference in differences:
            print(f"Departure {departure}: {difference}")
    print(f"{count} departures computed again; {differing} differ.")
    raise typer.Exit(options.NOT_A_PASS if differing else 0)
