skewdiff_module(validation
  SOURCES check.cpp check_output.cpp diagnosis.cpp exact_law.cpp exit_tests.cpp
          life_table.cpp position_tests.cpp
          profile_fit.cpp reproduce.cpp sorted_values.cpp statistics.cpp
          paper/closed_boxes.cpp paper/closed_form_claims.cpp paper/exits.cpp paper/findings.cpp
          paper/high_contrast.cpp paper/page.cpp paper/power_laws.cpp paper/study.cpp
  USES query io
  LIBRARIES Boost::headers)
