"""The Data page's first offer: from an agency's download to R, a forecast and its scorecard."""
