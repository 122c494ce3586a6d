skewdiff_tests(lattice USES lattice SOURCES lattice_test.cpp)
