"""Where a plan starts: a built-in date, a tracked dataset, or a new disease."""
