# A simulator's own project. It finds an installed skewdiff, or with -DSKEWDIFF_GIT_URL=... builds
# one from a git repository.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(SKEWDIFF_GIT_URL)
  set(SKEWDIFF_GIT_TAG main CACHE STRING "The branch, tag or commit of skewdiff")
  include(FetchContent)
  FetchContent_Declare(skewdiff GIT_REPOSITORY ${SKEWDIFF_GIT_URL} GIT_TAG ${SKEWDIFF_GIT_TAG})
  FetchContent_MakeAvailable(skewdiff)
else()
  find_package(skewdiff REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE skewdiff::skewdiff)

enable_testing()
add_test(NAME consumer COMMAND consumer)
