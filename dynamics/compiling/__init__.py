"""How kernels are compiled, linked and kept on disk. This is where numba's private interfaces are used."""
