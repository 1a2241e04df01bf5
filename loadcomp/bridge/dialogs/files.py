"""Opening and saving a condition."""

import os
from pathlib import Path

from rich.segment import Segment
from textual.app import ComposeResult

from loadcomp.bridge.desk import Desk
from loadcomp.bridge.dialogs.base import Dialog
from loadcomp.bridge.themes import Palette
from loadcomp.bridge.widgets.field import Field
from loadcomp.bridge.widgets.lines import Column, Line, Lines, Rows, table, wrapped
from loadcomp.files.errors import InputError
from loadcomp.files.writing import make_folder
from loadcomp.loading.condition_file import save_condition
from loadcomp.ship import home


def saved_folder(desk: Desk) -> Path:
    return home.records_folder(desk.ship.particulars) / "conditions"


def _path_for(desk: Desk, typed: str) -> Path:
    """A bare name is one of the ship's saved conditions. Anything with a folder in it is a path."""
    name = typed.strip().strip('"')
    if not name or not name.isprintable():
        raise InputError("type a name or a path")
    path = Path(os.path.expanduser(name if name.casefold().endswith(".toml") else f"{name}.toml"))  # noqa: PTH111
    return path if "/" in name or os.sep in name else saved_folder(desk) / path


class OpenDialog(Dialog):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        folders = {"saved": saved_folder(desk), "the ship's": desk.folder / "conditions"}
        self._files = [(path, kind) for kind, folder in folders.items() for path in sorted(folder.glob("*.toml"))]
        self._path = Field("Or type a path", lambda _: None, id="open-path", classes="longest")

    def compose(self) -> ComposeResult:
        with self.box("Open a condition", "Enter open · Tab type a path · Esc cancel"):
            if self._files:
                yield Rows(self._file_rows, classes="fitted")
            yield self._path

    def on_rows_chosen(self, event: Rows.Chosen) -> None:
        self._open(str(self._files[event.index][0].absolute()))

    def on_input_submitted(self) -> None:
        self._open(self._path.input.value)

    def _open(self, typed: str) -> None:
        try:
            self._desk.open(_path_for(self._desk, typed))
        except InputError as error:
            self._path.refuse(str(error))
        else:
            self.action_close()

    def _file_rows(self, palette: Palette, width: int) -> list[Line]:
        rows: list[list[str | Line]] = [
            [ascii(path.stem) if not path.stem.isprintable() else path.stem, [Segment(kind, palette.ink(palette.dim))]]
            for path, kind in self._files
        ]
        return table([Column("Condition", widest=50), Column("")], rows, palette, width)


class SaveDialog(Dialog):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._warned_of: Path | None = None
        self._file_name = Field(
            "Name or path", lambda _: None, id="save-name", value=f"{desk.now():%Y-%m-%d-%H%M}", classes="longest"
        )

    def compose(self) -> ComposeResult:
        where = f"A name is saved in {saved_folder(self._desk)}"
        with self.box("Save the condition", "Enter save · Esc cancel"):
            yield self._file_name
            yield Lines(lambda palette, width: wrapped(where, palette.ink(palette.dim), width), classes="fitted")

    def on_input_submitted(self) -> None:
        try:
            path = _path_for(self._desk, self._file_name.input.value)
            if os.path.exists(path) and path != self._warned_of:  # noqa: PTH110 (Path.exists raises on a long name)
                self._warned_of = path
                raise InputError(f"{path.name} exists; press Enter again to replace it")
            if path.parent == saved_folder(self._desk):
                make_folder(path.parent)
            save_condition(self._desk.to_save(), path)
        except InputError as error:
            self._file_name.refuse(str(error))
        else:
            self.notify(f"Saved as {path}", markup=False)
            self.action_close()
