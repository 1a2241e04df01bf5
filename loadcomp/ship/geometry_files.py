"""`geometry.toml` and the hull file, as bytes. Checking a departure needs no more of them than that."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass

from loadcomp.files.errors import InputError
from loadcomp.files.source import Source
from loadcomp.files.toml import parse_toml

LAYOUT = "geometry.toml"
MAX_HULL_BYTES = 128 * 2**20


@dataclass(frozen=True)
class GeometryFiles:
    layout: Source
    _hull: Source | InputError

    @staticmethod
    def beside(layout: Source, fetch_hull: Callable[[str], Source]) -> "GeometryFiles":
        """A fault in either is kept for whoever needs the geometry, so that it cannot stop a booklet's ship loading."""
        name = next((value for key, value in _document(layout).items() if key.casefold() == "hull"), None)
        try:
            if not isinstance(name, str) or not name.isprintable():
                raise InputError("hull must name the hull's file", layout.name)
            return GeometryFiles(layout, fetch_hull(name.strip()))
        except InputError as error:
            return GeometryFiles(layout, error)

    def hull(self) -> Source:
        if isinstance(self._hull, InputError):
            raise self._hull
        return self._hull

    def digests(self) -> dict[str, str]:
        """Neither a comment nor a change of line ends counts as a change."""
        hull = b"" if isinstance(self._hull, InputError) else self._hull.data
        is_text = b"\0" not in hull[:4096]
        return {
            LAYOUT: digest_of(_document(self.layout)),
            "the hull": hashlib.sha256(hull.replace(b"\r\n", b"\n") if is_text else hull).hexdigest(),
        }


def digest_of(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, default=str).encode()).hexdigest()


def _document(layout: Source) -> dict[str, object]:
    try:
        return parse_toml(layout)
    except InputError:
        return {}
