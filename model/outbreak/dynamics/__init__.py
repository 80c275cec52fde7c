"""The equations: diseases, the rows of their arrays, their kernels, and a plain NumPy statement of them."""
