skewdiff_module(solvers
  SOURCES chain_algebra.cpp chain_ladder.cpp closed_forms.cpp contour.cpp cvode.cpp
          discretisation.cpp double_double.cpp equilibrium.cpp estimates.cpp extrapolation.cpp
          fitted_contour.cpp fixed_contour.cpp initial_values.cpp inversion.cpp ladder.cpp
          laplace.cpp master_equation.cpp mesh.cpp readout.cpp saddles.cpp spectrum.cpp stack.cpp
          stack_ladder.cpp stack_transform.cpp stepping.cpp summaries.cpp time_scales.cpp
          volumes.cpp
  ALONE chain_kernels.cpp contour_kernels.cpp
  USES model lattice
  LIBRARIES Boost::headers Eigen3::Eigen hwy::hwy SUNDIALS::cvode)
