# skewdiff::skewdiff is all the modules in one shared library, so that its users need none of the
# dependencies' headers.
list(TRANSFORM skewdiff_modules REPLACE ".+" "$<TARGET_OBJECTS:skewdiff_\\0>" OUTPUT_VARIABLE objects)
add_library(skewdiff_library SHARED ${objects})
add_library(skewdiff::skewdiff ALIAS skewdiff_library)
target_link_libraries(skewdiff_library PRIVATE skewdiff_validation)
target_compile_features(skewdiff_library PUBLIC cxx_std_20)
target_include_directories(skewdiff_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(skewdiff_library PROPERTIES
  EXPORT_NAME skewdiff OUTPUT_NAME skewdiff LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
