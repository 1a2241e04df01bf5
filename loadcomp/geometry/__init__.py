"""Meshes, their exact cuts by a plane, and floating them."""
