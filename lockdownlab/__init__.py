"""Lockdown Lab."""
