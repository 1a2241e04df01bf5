"""The GZ curve, and the limit curves with the ship's point on them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import cycle, groupby

import numpy as np
from rich.segment import Segment
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.timer import Timer
from textual_plot import HiResMode, PlotWidget

from loadcomp import figures
from loadcomp.bridge.desk import Desk
from loadcomp.bridge.themes import Palette
from loadcomp.bridge.widgets.lines import Line, Lines, length_of, palette_of
from loadcomp.loading.limits import limits_at
from loadcomp.ship.grid import Floats

_SETTLE = 0.15  # s: a plot is slow to draw, so it waits for a pause and never holds up the verdict


@dataclass
class Figure:
    title: str
    curves: list[tuple[Sequence[float] | Floats, Sequence[float] | Floats, str]] = field(default_factory=list)
    point: tuple[float, float, str] | None = None
    legend: list[tuple[str, str]] = field(default_factory=list)  # text and colour


class Plot(Vertical):
    """A titled plot with its legend. A subclass says what is on it."""

    def __init__(self, desk: Desk, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.desk = desk
        self._figure = Figure("")
        self._timer: Timer | None = None
        self._plot = PlotWidget(allow_pan_and_zoom=False)
        self._plot.can_focus = False
        self._legend = Lines(self._legend_lines, classes="legend")

    def figure(self, palette: Palette) -> Figure:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield self._legend
        yield self._plot

    def on_mount(self) -> None:
        self._plot.margin_left, self._plot.margin_top, self._plot.margin_bottom = 6, 0, 1

    def on_resize(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        if self._timer:
            self._timer.stop()
        if self.size.area:
            self._timer = self.set_timer(_SETTLE, self._draw)

    def _draw(self) -> None:
        self._figure = figure = self.figure(palette_of(self.app.theme))
        self._legend.redraw()
        self._plot.clear()
        self._plot.visible = bool(figure.curves)
        if not figure.curves:
            return
        xs, ys = (np.concatenate([np.asarray(curve[axis]) for curve in figure.curves]) for axis in (0, 1))
        for x, y, colour in figure.curves:
            self._plot.plot(x, y, line_style=colour, hires_mode=HiResMode.BRAILLE)
        if figure.point:
            point_x, point_y, colour = figure.point
            self._plot.scatter([point_x], [point_y], marker="●", marker_style=f"bold {colour}")
            xs, ys = np.append(xs, point_x), np.append(ys, point_y)
        padding = max(0.05, float(np.ptp(ys)) / 20)
        self._plot.set_xlimits(float(xs.min()), max(float(xs.max()), float(xs.min()) + 0.1))
        self._plot.set_ylimits(float(ys.min()) - padding, float(ys.max()) + padding)

    def _legend_lines(self, palette: Palette, width: int) -> list[Line]:
        lines = [[Segment(f" {self._figure.title}", palette.ink(palette.accent, bold=True))], []]
        for text, colour in self._figure.legend:
            if lines[-1] and length_of(lines[-1]) + len(text) + 2 > width:
                lines.append([])
            lines[-1].append(Segment(f" {text} ", palette.ink(colour)))
        return lines


class GzPlot(Plot):
    def figure(self, palette: Palette) -> Figure:
        figure, righting = Figure("GZ (m) against heel (°)"), self.desk.result.righting
        if righting is None:
            figure.legend.append(("No curve: she is far outside her tables.", palette.dim))
            return figure
        whole = righting.curve.part(0.0, righting.curve.end)
        usable, beyond = whole.part(0.0, righting.flooding_angle), whole.part(righting.flooding_angle, whole.end)
        figure.curves.append(([0.0, whole.end], [0.0, 0.0], palette.faint))
        figure.curves.append((beyond.heels[::5], beyond.levers[::5], palette.faint))
        figure.curves.append((usable.heels[::5], usable.levers[::5], palette.accent))
        heel, lever = usable.peak()
        figure.legend.append((f"━ greatest {figures.down(lever)} m at {figures.down(heel, 0)}°", palette.accent))
        if righting.flooding_angle < whole.end:
            figure.curves.append(([usable.end] * 2, [0.0, usable.lever_at(usable.end)], palette.bad))
            figure.legend.append((f"┃ floods at {figures.down(righting.flooding_angle, 0)}°", palette.bad))
        return figure


class LimitPlot(Plot):
    def figure(self, palette: Palette) -> Figure:
        ship, result = self.desk.ship, self.desk.result
        figure = Figure("Highest KG (m) against draught (m)")
        if result.floating is None:
            figure.legend.append(("No curves: she is far outside her tables.", palette.dim))
            return figure
        trim = result.floating.trim
        draughts = sorted(
            {draught for curve in ship.limit_curves for sheet in curve.grid.draughts for draught in sheet}
        )
        along = [
            limits_at(ship, trim, draught, ship.hydrostatics.kmt(trim, draught), result.hs) for draught in draughts
        ]
        for index, (limit, colour) in enumerate(zip(result.limits, cycle(palette.curves))):
            points = [(draught, limits[index].max_kg) for draught, limits in zip(draughts, along, strict=True)]
            for has_limit, run in groupby(points, key=lambda point: point[1] is not None):
                if has_limit:
                    xs, ys = zip(*run, strict=True)
                    figure.curves.append((xs, ys, colour))
            figure.legend.append((f"━ {limit.title} {figures.down(limit.max_kg)}", colour))
        colour = palette.verdict_colour(result.verdict)
        figure.point = (result.floating.draught, result.kg_fluid, colour)
        figure.legend.append((f"● ship {figures.up(result.kg_fluid)}", colour))
        by_rule = {limit.rule: limit.max_kg for limit in result.limits}
        if (dry := by_rule.get("solas90")) is not None and (wet := by_rule.get("water_on_deck")) is not None:
            figure.legend.append((f"Water on deck costs {figures.plain(max(dry - wet, 0.0))} m", palette.text))
        return figure
