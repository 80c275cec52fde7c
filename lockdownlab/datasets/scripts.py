"""`read_inputs` under the name by which scripts check a dataset file without fitting it."""

from lockdownlab.fits import read_inputs

__all__ = ["read_inputs"]
