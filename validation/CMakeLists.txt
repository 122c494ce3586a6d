skewdiff_module(validation
  SOURCES check.cpp check_output.cpp diagnosis.cpp exact_law.cpp exit_tests.cpp position_tests.cpp
          profile_fit.cpp reproduce.cpp sorted_values.cpp statistics.cpp
  USES query io
  LIBRARIES Boost::headers)
