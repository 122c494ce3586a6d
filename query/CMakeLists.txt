skewdiff_module(query
  USES model lattice solvers stochastic)
