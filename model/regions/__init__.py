"""Local or national lockdowns in 133 regions of England, after Cont, Kotlicki and Xu."""
