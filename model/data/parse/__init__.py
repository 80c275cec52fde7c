"""What a cell means: dates, numbers, ages and words."""
