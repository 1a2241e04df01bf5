"""What the displacement is made of."""

from rich.segment import Segment

from loadcomp import figures
from loadcomp.bridge.themes import Palette
from loadcomp.bridge.widgets.lines import Column, Line, table
from loadcomp.loading.assessment import Assessment
from loadcomp.loading.masses import Mass

POSITION_COLUMNS = (Column("t", ">"), Column("LCG", ">"), Column("TCG", ">"), Column("VCG", ">"))


def position_cells(mass: Mass) -> list[str]:
    if mass.mass == 0:
        return ["0.0", "", "", ""]
    side = "" if abs(mass.tcg) < 0.005 else f" {figures.side_word(mass.tcg)[0].upper()}"
    return [
        figures.plain(mass.mass, 1),
        figures.plain(mass.lcg),
        figures.plain(abs(mass.tcg)) + side,
        figures.up(mass.vcg),
    ]


def weights_table(result: Assessment, palette: Palette, width: int) -> list[Line]:
    rows: list[list[str | Line]] = [[name.capitalize(), *position_cells(mass)] for name, mass in result.weights.items()]
    total = ["Total", *position_cells(Mass(result.displacement, result.lcg, result.tcg, result.kg))]
    rows.append([[Segment(cell, palette.ink(bold=True))] for cell in total])
    rows.append(["Free surface", "", "", "", f"+{figures.up(result.kg_fluid - result.kg)}"])
    return table([Column("Weights"), *POSITION_COLUMNS], rows, palette, width)
