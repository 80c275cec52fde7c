"""The processes behind `lockdownlab serve` and `lockdownlab worker`."""
