"""Telling totals from their parts, so that nobody is counted twice."""
