"""An age-structured epidemic driven by mobility: its calibration, and the search for the best plan."""
