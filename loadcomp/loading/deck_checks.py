"""Whether the vehicles fit: lanes, clear heights, axle loads and deck masses."""

from collections.abc import Iterator
from math import inf
from operator import attrgetter
from typing import NamedTuple

from loadcomp import figures
from loadcomp.loading.condition import Condition
from loadcomp.loading.masses import tidy
from loadcomp.loading.stowage import TOUCHING, DeckLoad, Stowage, overlap
from loadcomp.rules.check import Check, at_most, doubt, within_stated
from loadcomp.ship.decks import Lane

_RULE = "Deck plan"
_HEIGHT = attrgetter("body.height")


class Misfit(NamedTuple):
    description: str
    rows: tuple[int, ...]  # of `Condition.vehicles`


def misfits(stowage: Stowage) -> list[Misfit]:
    found = [misfit for lane in stowage.ship.lane_by_id.values() for misfit in _lane_misfits(stowage, lane)]
    for load in stowage.decks:
        found += [
            Misfit(f"no room on {load.deck.title} for {one.unplaced} × {one.row.vehicle_class} of the tally", ())
            for one in load.tallied
            if one.unplaced
        ]
    return found


def deck_checks(stowage: Stowage, condition: Condition) -> list[Check]:
    checks = []
    if "vehicles" in condition.awaiting:
        advice = "Enter them, or confirm that there are none."
        checks.append(doubt("vehicles_entered", "Vehicles", "SOLAS II-1/8.7.4", "not entered", advice))
    if not stowage.decks:
        return checks
    found = [misfit.description for misfit in misfits(stowage)]
    checks.append(
        at_most("lane_fit", "Vehicles that do not fit", len(found), 0, "rows", _RULE, figures.some_of(found, 2))
    )
    for load in stowage.decks:
        deck = load.deck
        checks.append(
            within_stated(f"deck_mass:{deck.id}", f"Mass on {deck.title}", load.mass, deck.max_mass, "t", _RULE)
        )
        if load.vehicles:
            checks += [_clear_height(stowage, load), _axle_load(load)]
    if (approved := stowage.ship.certificate.max_vehicle_mass) is not None:
        total = tidy(sum(load.mass for load in stowage.decks))
        checks.append(at_most("vehicle_mass", "Mass of all vehicles", total, approved, "t", "Safety certificate"))
    return checks


def _lane_misfits(stowage: Stowage, lane: Lane) -> Iterator[Misfit]:
    barriers = stowage.barriers(lane)
    (first, last), furthest = lane.x, None
    for row in stowage.parked[lane.id]:
        faults = []
        if first - row.aft > TOUCHING or row.fore - last > TOUCHING:
            faults.append(f"overruns the lane by {figures.up(max(first - row.aft, row.fore - last))} m")
        if lane.width is not None and row.body.width > lane.width:
            faults.append(f"is {row.body.width:g} m wide, and the lane {lane.width:g} m")
        if barriers:
            faults += [f"stands across {name}" for stretch, name in barriers if overlap(stretch, (row.aft, row.fore))]
        for fault in faults:
            yield Misfit(f"{row.vehicle_class} in {lane.id} at {row.aft:g} m {fault}", (row.row,))
        if furthest and furthest.fore - row.aft > TOUCHING:
            shared = figures.up(min(furthest.fore, row.fore) - row.aft)
            what = f"{row.vehicle_class} in {lane.id} at {row.aft:g} m overlaps the {furthest.vehicle_class}"
            yield Misfit(f"{what} by {shared} m", (furthest.row, row.row))
        if furthest is None or row.fore > furthest.fore:
            furthest = row


def _clear_height(stowage: Stowage, load: DeckLoad) -> Check:
    usual = load.deck.clear_height or inf
    heights = [(one.body.height, usual, f"{one.row.vehicle_class} in the tally") for one in load.tallied]
    for lane in load.deck.lanes:
        rows = load.lanes[lane.id]
        roofs = [(usual, rows, "")]
        for stretch, low in stowage.low_roofs(lane):
            roofs.append(
                (low, [row for row in rows if overlap(stretch, (row.aft, row.fore))], ", under the hanging deck")
            )
        for roof, under, note in roofs:
            if under:
                tallest = max(under, key=_HEIGHT)
                heights.append((tallest.body.height, roof, f"{tallest.vehicle_class} in {lane.id}{note}"))
    height, roof, where = max(heights, key=lambda one: (one[0] - one[1], one))
    title = f"Height on {load.deck.title}"
    return within_stated(
        f"clear_height:{load.deck.id}", title, height, None if roof == inf else roof, "m", _RULE, where
    )


def _axle_load(load: DeckLoad) -> Check:
    check_id, title, limit = f"axle_load:{load.deck.id}", f"Axle load on {load.deck.title}", load.deck.max_axle_load
    if limit is None:
        return within_stated(check_id, title, None, None, "t", _RULE)
    aboard = [(row.body, row.vehicle_class, lane) for lane, rows in load.lanes.items() for row in rows]
    aboard += [(one.body, one.row.vehicle_class, "the tally") for one in load.tallied]
    # No axle carries more than the whole vehicle, so a light one needs no figure.
    known = [
        (body.axle_load or body.mass, kind, at) for body, kind, at in aboard if body.axle_load or body.mass <= limit
    ]
    heaviest, kind, place = max(known, default=(0.0, "", ""))
    if tidy(heaviest) <= limit and len(known) < len(aboard):
        classes = sorted({kind for body, kind, _ in aboard if not body.axle_load and body.mass > limit})
        detail = f"not known for {figures.some_of(classes)}"
        return doubt(check_id, title, _RULE, detail, "Give axle_load for the vehicle or its class.")
    return at_most(check_id, title, tidy(heaviest), limit, "t", _RULE, f"{kind} in {place}")
