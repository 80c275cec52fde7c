"""Orders that a government can give, and what they and people's own care did to mobility in 2020 and 2021."""
