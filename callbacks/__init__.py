"""Wiring only: a scenario in, components out."""
