"""Tracks any outbreak with an ensemble Kalman filter, forecasts it, and finds alert levels."""
