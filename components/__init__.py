"""Pure functions from results to Dash trees or HTML."""
