"""A ship is a folder: `ship.toml` and `tables/`."""

import hashlib
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from immutabledict import immutabledict

from loadcomp.files.errors import InputError
from loadcomp.files.source import Source, read_source
from loadcomp.files.toml import read_toml
from loadcomp.ship.cross_curves import CrossCurves, read_angles, read_cross_curves
from loadcomp.ship.grid import Grid
from loadcomp.ship.hydrostatics import Hydrostatics, read_hydrostatics
from loadcomp.ship.limit_curves import LimitCurve, read_limit_curves
from loadcomp.ship.particulars import Particulars
from loadcomp.ship.tank_table import TankTable, read_tank_table


@dataclass(frozen=True, eq=False)
class Ship:
    """Everything that `assess` needs to know of a ship."""

    particulars: Particulars
    hydrostatics: Hydrostatics
    cross_curves: CrossCurves
    angles: Grid
    limit_curves: tuple[LimitCurve, ...]
    tank_tables: Mapping[str, TankTable]
    files: Mapping[str, bytes]  # exactly what was read, by path within the folder, for the log to keep

    @property
    def name(self) -> str:
        return self.particulars.name

    @cached_property
    def digest(self) -> str:
        """Names this version of the ship's data."""
        listing = "".join(f"{hashlib.sha256(data).hexdigest()}  {path}\n" for path, data in sorted(self.files.items()))
        return hashlib.sha256(listing.encode()).hexdigest()


def load_ship(folder: str | os.PathLike[str]) -> Ship:
    """Read a ship's folder. Raises InputError, which names the file, the place and the cause."""
    root = _checked_folder(Path(folder))
    return _assemble(lambda path: read_source(root / path))


def load_particulars(folder: Path) -> Particulars:
    return read_toml(read_source(_checked_folder(folder) / "ship.toml"), Particulars)


def ship_from_files(files: Mapping[str, bytes]) -> Ship:
    """The ship as she was when `Ship.files` was taken."""

    def fetch(path: str) -> Source:
        if path not in files:
            raise InputError("there is no such file", path)
        return Source(path, files[path])

    return _assemble(fetch)


def _checked_folder(folder: Path) -> Path:
    if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError("there is no such folder; a ship is a folder with ship.toml and tables/", str(folder))
    return folder


def _assemble(fetch: Callable[[str], Source]) -> Ship:
    files: dict[str, bytes] = {}

    def kept(path: str) -> Source:
        source = fetch(path)
        files[path] = source.data
        return source

    particulars = read_toml(kept("ship.toml"), Particulars)
    return Ship(
        particulars=particulars,
        hydrostatics=read_hydrostatics(kept("tables/hydrostatics.csv"), particulars.lpp),
        cross_curves=read_cross_curves(kept("tables/cross_curves.csv")),
        angles=read_angles(kept("tables/angles.csv"), "is2008_weather" in particulars.rules),
        limit_curves=read_limit_curves(kept("tables/limits.csv")),
        tank_tables=immutabledict(
            {tank.id: read_tank_table(kept(f"tables/tanks/{tank.id}.csv")) for tank in particulars.tanks}
        ),
        files=immutabledict(files),
    )
