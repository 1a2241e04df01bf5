"""Damage cases, and the ship flooded: lost buoyancy, intermediate stages and water on deck."""
