find_package(Catch2 CONFIG REQUIRED)
include(Catch)

# One Catch2 program for each folder.
foreach(module IN LISTS skewdiff_modules)
  file(GLOB sources CONFIGURE_DEPENDS ${module}/*.cpp)
  add_executable(test_${module} ${sources})
  target_include_directories(test_${module} PRIVATE . ../include)
  if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
    target_include_directories(test_${module} SYSTEM PRIVATE catch2-3)
  endif()
  target_link_libraries(test_${module} PRIVATE skewdiff_validation fmt::fmt hwy::hwy
                        Catch2::Catch2WithMain)
  skewdiff_compile_options(test_${module})
  # Test code is not worth the optimiser's time; the library under test keeps its own flags.
  target_compile_options(test_${module} PRIVATE -O0)
  catch_discover_tests(test_${module} TEST_PREFIX "${module}: " PROPERTIES TIMEOUT 900)
endforeach()

# The program, the Python package, the examples and the docs are tested from outside, by pytest.
if(SKEWDIFF_BUILD_PYTHON AND SKEWDIFF_BUILD_PROGRAM)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  file(GLOB scripts CONFIGURE_DEPENDS */test_*.py)
  foreach(script IN LISTS scripts)
    file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${script})
    add_test(NAME ${name} COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider ${script})
    set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT
      "SKEWDIFF_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_BINARY_DIR}/python;CXX=${CMAKE_CXX_COMPILER}")
  endforeach()
endif()
