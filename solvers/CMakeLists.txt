skewdiff_module(solvers
  USES model lattice
  LIBRARIES Boost::headers Eigen3::Eigen hwy::hwy SUNDIALS::cvode)
