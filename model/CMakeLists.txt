skewdiff_module(model
  SOURCES formula.cpp grid.cpp medium.cpp options.cpp problem.cpp profile.cpp quantity.cpp
          results.cpp smooth_pieces.cpp text.cpp version.cpp
  LIBRARIES skewdiff_muparser)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS SKEWDIFF_VERSION="${PROJECT_VERSION}")
