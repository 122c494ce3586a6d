# Warnings and floating-point rules for every target of the project.
function(skewdiff_compile_options target)
  # Without contraction a*b + c rounds the same way on every processor. The error bounds and the
  # double-double arithmetic also need IEEE rules, whatever flags a parent project sets.
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno
                         -fno-semantic-interposition -Wall -Wextra -Wpedantic -Wshadow -Wconversion)
  # GCC raises these falsely: inside std::string and std::optional, and for grouped sources.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized;-Wno-subobject-linkage>")
  # A parent project without a build type should not get unoptimised solvers.
  target_compile_options(${target} PRIVATE "$<$<CONFIG:>:-O2>")
  # The kernels keep vectors in structs, which scalable vectors forbid. ARM uses NEON instead.
  target_compile_definitions(${target} PRIVATE
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
  if(SKEWDIFF_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# skewdiff_module(NAME [EXCEPT sources...] [USES modules...] [LIBRARIES targets...])
#
# A module is every source in its folder and the folders below, but for those under EXCEPT.
#
# Each module gets an include root that shows its own headers only, the public ones as
# <skewdiff/NAME/...> and the private ones as "NAME/...". A module that includes one which it does
# not list under USES therefore fails to compile.
#
# The sources of one folder are compiled together. Those named *_kernel*.cpp stay alone, because
# Highway includes them repeatedly.
function(skewdiff_module name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "EXCEPT;USES;LIBRARIES")
  set(root ${PROJECT_BINARY_DIR}/headers/${name})
  file(MAKE_DIRECTORY ${root}/skewdiff)
  if(EXISTS ${PROJECT_SOURCE_DIR}/include/skewdiff/${name})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/skewdiff/${name} ${root}/skewdiff/${name} SYMBOLIC)
  endif()
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${name} ${root}/${name} SYMBOLIC)

  list(TRANSFORM ARG_USES PREPEND skewdiff_)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  list(REMOVE_ITEM sources "" ${ARG_EXCEPT})
  add_library(skewdiff_${name} STATIC ${sources})
  set_target_properties(skewdiff_${name} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    if(NOT source MATCHES "_kernels?\\.cpp$")
      cmake_path(GET source PARENT_PATH folder)
      string(MAKE_C_IDENTIFIER "${name}/${folder}" group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  target_include_directories(skewdiff_${name} PUBLIC ${root})
  target_link_libraries(skewdiff_${name} PUBLIC ${ARG_USES} PRIVATE fmt::fmt ${ARG_LIBRARIES})
  skewdiff_compile_options(skewdiff_${name})
endfunction()
