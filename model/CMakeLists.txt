skewdiff_module(model
  LIBRARIES skewdiff_muparser)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS SKEWDIFF_VERSION="${PROJECT_VERSION}")
