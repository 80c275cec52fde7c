"""From a grid to dated records with labels."""
