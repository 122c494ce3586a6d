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

# skewdiff_module(NAME SOURCES ... [ALONE sources...] [USES modules...] [LIBRARIES targets...])
#
# Each module gets an include root that shows its own headers only, the public ones as
# <skewdiff/NAME/...> and the private ones as "NAME/...". A module that includes one which it does
# not list under USES therefore fails to compile.
#
# Sources under ALONE are never grouped with others, because Highway includes them repeatedly.
function(skewdiff_module name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;ALONE;USES;LIBRARIES")
  set(root ${PROJECT_BINARY_DIR}/headers/${name})
  file(MAKE_DIRECTORY ${root}/skewdiff)
  if(EXISTS ${PROJECT_SOURCE_DIR}/include/skewdiff/${name})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/skewdiff/${name} ${root}/skewdiff/${name} SYMBOLIC)
  endif()
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${name} ${root}/${name} SYMBOLIC)

  list(TRANSFORM ARG_USES PREPEND skewdiff_)
  add_library(skewdiff_${name} STATIC ${ARG_SOURCES} ${ARG_ALONE})
  set_source_files_properties(${ARG_ALONE} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(skewdiff_${name} PUBLIC ${root})
  target_link_libraries(skewdiff_${name} PUBLIC ${ARG_USES} PRIVATE fmt::fmt ${ARG_LIBRARIES})
  skewdiff_compile_options(skewdiff_${name})
endfunction()
