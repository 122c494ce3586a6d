cmake_minimum_required(VERSION 3.25)
# C is enabled because SUNDIALS and MPI look for it.
project(skewdiff VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Diffusion through media whose diffusivity jumps or varies, in any calculus")

option(SKEWDIFF_BUILD_TESTS "Build the tests and the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(SKEWDIFF_BUILD_PROGRAM "Build the command-line program" ${PROJECT_IS_TOP_LEVEL})
option(SKEWDIFF_BUILD_PYTHON "Build the Python extension" OFF)
option(SKEWDIFF_USE_MPI "Let the program run under mpirun, if MPI is found" ON)
option(SKEWDIFF_SANITIZE "Use the address and undefined-behaviour sanitizers" OFF)
option(SKEWDIFF_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

add_subdirectory(model)
add_subdirectory(lattice)
add_subdirectory(solvers)
add_subdirectory(stochastic)
add_subdirectory(query)
add_subdirectory(io)
add_subdirectory(validation)

if(SKEWDIFF_BUILD_PROGRAM)
  add_subdirectory(cli)
endif()

if(SKEWDIFF_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
