find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# The package is put together in the build tree, from where the tests import it.
set(package ${PROJECT_BINARY_DIR}/python/skewdiff)
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     skewdiff/*.py skewdiff/*.pyi skewdiff/py.typed)
foreach(source IN LISTS sources)
  configure_file(${source} ${source} COPYONLY)
endforeach()

file(GLOB bindings CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(skewdiff_python NO_EXTRAS ${bindings})
target_link_libraries(skewdiff_python PRIVATE skewdiff_query skewdiff_validation skewdiff_io
                      OpenMP::OpenMP_CXX)
skewdiff_compile_options(skewdiff_python)
set_target_properties(skewdiff_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})

# python -m skewdiff runs the program, which a wheel holds in the same place.
if(SKEWDIFF_BUILD_PROGRAM)
  file(CREATE_LINK ../../skewdiff ${package}/skewdiff SYMBOLIC)
endif()
