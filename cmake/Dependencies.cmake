find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)
find_package(SUNDIALS CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(nlohmann_json 3.11 CONFIG REQUIRED)
find_package(tomlplusplus CONFIG REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

# Distributions ship these two without a CMake package.
find_path(MUPARSER_INCLUDE_DIR muParser.h REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
add_library(skewdiff_muparser INTERFACE IMPORTED)
target_include_directories(skewdiff_muparser INTERFACE ${MUPARSER_INCLUDE_DIR})
target_link_libraries(skewdiff_muparser INTERFACE ${MUPARSER_LIBRARY})

find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
add_library(skewdiff_random123 INTERFACE IMPORTED)
target_include_directories(skewdiff_random123 INTERFACE ${RANDOM123_INCLUDE_DIR})
