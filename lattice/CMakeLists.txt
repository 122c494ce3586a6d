skewdiff_module(lattice SOURCES chain.cpp lattice_rules.cpp mc1.cpp mc2.cpp USES model)
