"""Which ports the simulator is serving, so that its readings are marked whatever map points at them."""

from pathlib import Path

from loadcomp.gauges.gauge_map import Link
from loadcomp.ship import home

LOOPBACK = "127.0.0.1"


def marker(port: int) -> Path:
    return home.data_folder() / "simulators" / str(port)


def is_simulated(link: Link) -> bool:
    try:
        return link.simulated or (
            (link.host or "").casefold() in (LOOPBACK, "localhost") and marker(link.port).exists()
        )
    except OSError:
        return link.simulated
