skewdiff_module(query
  SOURCES curves.cpp density.cpp dispatch.cpp option_rules.cpp sample.cpp summary.cpp sweep.cpp
          time_axis.cpp
  USES model lattice solvers stochastic)
