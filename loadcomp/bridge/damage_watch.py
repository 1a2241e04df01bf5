"""Runs the damage cases on the present condition in another process, so that the verdict never waits for them."""

import asyncio
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache

from loadcomp import processes
from loadcomp.bridge.desk import Desk
from loadcomp.damage.direct import Loading, run_cases
from loadcomp.damage.flooding import Flooding
from loadcomp.damage.plan import Outline, outlines
from loadcomp.damage.verdict import Direct, flooding_of
from loadcomp.files.errors import InputError
from loadcomp.ship.folder import ship_from_files

_PAUSE = 0.3  # s between looks at the condition, which also lets a burst of entries finish


class DamageWatch:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._pool: ProcessPoolExecutor | None = None

    async def follow(self) -> None:
        """Runs until it is cancelled."""
        try:
            while True:
                await asyncio.sleep(_PAUSE)
                if (loading := self._desk.awaited_loading) is not None:
                    self._desk.take_direct(loading, await self._run(loading))
        finally:
            self._stop()

    async def _run(self, loading: Loading) -> Direct:
        try:
            self._pool = self._pool or processes.worker_pool(1, _hold, dict(self._desk.ship.files))
            if not self._desk.outlines:
                self._desk.outlines = await asyncio.wrap_future(self._pool.submit(_outlines))
            return await asyncio.wrap_future(self._pool.submit(_run, loading))
        except InputError as error:
            return error
        except Exception as error:  # whatever went wrong must become a doubt, and must not end the display
            self._stop()
            killed = isinstance(error, BrokenProcessPool)
            return InputError("the calculation was stopped" if killed else f"the calculation failed: {error!r}")

    def _stop(self) -> None:
        if self._pool:
            processes.stop(self._pool)
            self._pool = None


# What follows runs in the worker.
_files: dict[str, bytes] = {}


def _hold(files: dict[str, bytes]) -> None:
    _files.update(files)


@cache
def _flooding() -> Flooding:
    return flooding_of(ship_from_files(_files))


def _outlines() -> tuple[Outline, ...]:
    return outlines(_flooding().geometry)


def _run(loading: Loading) -> Direct:
    return run_cases(_flooding(), loading)
