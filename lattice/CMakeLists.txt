skewdiff_module(lattice USES model)
