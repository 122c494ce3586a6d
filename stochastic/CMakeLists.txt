skewdiff_module(stochastic
  USES model lattice
  LIBRARIES Boost::headers hwy::hwy OpenMP::OpenMP_CXX skewdiff_random123)
