skewdiff_module(stochastic
  SOURCES brownian_interval.cpp dynamics_rules.cpp dynamics_walkers.cpp engine.cpp ensemble.cpp
          lattice_runs.cpp lattice_walkers.cpp measure_curves.cpp measure_density.cpp
          measure_summary.cpp random.cpp samples.cpp skew_walkers.cpp start_sampler.cpp support.cpp
          work_sharing.cpp
  ALONE glide_kernel.cpp hop_kernel.cpp
  USES model lattice
  LIBRARIES Boost::headers hwy::hwy OpenMP::OpenMP_CXX skewdiff_random123)
