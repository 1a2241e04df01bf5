"""Writing a file so that a power cut leaves either the old one or the new one."""

import os
from contextlib import suppress
from pathlib import Path

from loadcomp.files.errors import InputError


def write_whole(path: Path, content: str | bytes) -> None:
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    try:
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise InputError(f"cannot be written: {error.strerror}", str(path)) from None
    _sync_folder(path.parent)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"the folder cannot be made: {error.strerror}", str(folder)) from None


def _sync_folder(folder: Path) -> None:
    # The rename is durable only once its folder is. Windows cannot open a folder, and journals renames itself.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
