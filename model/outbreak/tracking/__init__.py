"""From recorded counts to an ensemble that follows them, its forecasts and their scores."""
