find_package(CLI11 CONFIG REQUIRED)

skewdiff_module(cli EXCEPT main.cpp
  USES query validation io
  LIBRARIES CLI11::CLI11)

if(SKEWDIFF_USE_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(SKEWDIFF_USE_MPI AND MPI_CXX_FOUND)
  target_link_libraries(skewdiff_cli PRIVATE MPI::MPI_CXX)
  set_source_files_properties(mpi_job.cpp PROPERTIES COMPILE_DEFINITIONS SKEWDIFF_HAS_MPI)
endif()

add_executable(skewdiff_program main.cpp)
target_link_libraries(skewdiff_program PRIVATE skewdiff_cli)
skewdiff_compile_options(skewdiff_program)
set_target_properties(skewdiff_program PROPERTIES
  OUTPUT_NAME skewdiff RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
