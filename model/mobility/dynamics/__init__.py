"""The equations: their parameters, kernels and adjoint, and a plain NumPy statement of them."""
