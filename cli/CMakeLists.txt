find_package(CLI11 CONFIG REQUIRED)
find_package(Threads REQUIRED)
include(GNUInstallDirs)

skewdiff_module(cli EXCEPT main.cpp mpi_module.cpp
  USES query validation io
  LIBRARIES CLI11::CLI11 Threads::Threads ${CMAKE_DL_LIBS})

# The installed program finds its module by a relative path, so an installation can be moved.
file(RELATIVE_PATH module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/skewdiff)
target_compile_definitions(skewdiff_cli PRIVATE SKEWDIFF_MODULE_FOLDER="${module_folder}")

add_executable(skewdiff_program main.cpp)
target_link_libraries(skewdiff_program PRIVATE skewdiff_cli)
skewdiff_compile_options(skewdiff_program)
set_target_properties(skewdiff_program PROPERTIES
  OUTPUT_NAME skewdiff RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(SKEWDIFF_USE_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(SKEWDIFF_USE_MPI AND MPI_CXX_FOUND)
  add_library(skewdiff_mpi MODULE mpi_module.cpp)
  target_include_directories(skewdiff_mpi PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(skewdiff_mpi PRIVATE MPI::MPI_CXX)
  skewdiff_compile_options(skewdiff_mpi)
  set_target_properties(skewdiff_mpi PROPERTIES
    PREFIX "" OUTPUT_NAME skewdiff-mpi LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
    INSTALL_RPATH_USE_LINK_PATH ON)
  add_dependencies(skewdiff_program skewdiff_mpi)
endif()
