find_package(Catch2 2.13 CONFIG REQUIRED)
include(Catch)

# skewdiff_tests(NAME USES modules... SOURCES files...) makes one Catch2 program.
function(skewdiff_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "USES;SOURCES")
  list(TRANSFORM ARG_USES PREPEND skewdiff_)
  add_executable(test_${name} ${ARG_SOURCES})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE ${ARG_USES} fmt::fmt Boost::headers
                        Catch2::Catch2WithMain)
  skewdiff_compile_options(test_${name})
  # Test code is not worth the optimiser's time; the library under test keeps its own flags.
  target_compile_options(test_${name} PRIVATE -O0)
  catch_discover_tests(test_${name} TEST_PREFIX "${name}: ")
endfunction()

add_subdirectory(lattice)
