"""Fitting by approximate Bayesian computation, backtests and goodness of fit."""
