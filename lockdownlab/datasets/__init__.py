"""Users' own data: uploads, fits and backtests, and the datasets that are kept from them."""
