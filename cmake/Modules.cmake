# Warnings and floating-point rules for every target of the project.
function(skewdiff_compile_options target)
  # Without contraction a*b + c rounds the same way on every processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                         -ffp-contract=off -fno-math-errno -fno-semantic-interposition)
  # GCC raises these two falsely, inside std::string and std::optional.
  target_compile_options(${target} PRIVATE
                         "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>")
  if(SKEWDIFF_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(SKEWDIFF_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
endfunction()

# skewdiff_module(NAME SOURCES ... [USES modules...] [LIBRARIES third-party targets...])
#
# Each module gets an include root that shows its own headers only, the public ones as
# <skewdiff/NAME/...> and the private ones as "NAME/...". A module that includes one which it does
# not list under USES therefore fails to compile.
function(skewdiff_module name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;USES;LIBRARIES")
  set(root ${PROJECT_BINARY_DIR}/headers/${name})
  file(MAKE_DIRECTORY ${root}/skewdiff)
  if(EXISTS ${PROJECT_SOURCE_DIR}/include/skewdiff/${name})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/skewdiff/${name} ${root}/skewdiff/${name} SYMBOLIC)
  endif()
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${name} ${root}/${name} SYMBOLIC)

  list(TRANSFORM ARG_USES PREPEND skewdiff_)
  add_library(skewdiff_${name} STATIC ${ARG_SOURCES})
  target_include_directories(skewdiff_${name} PUBLIC ${root})
  target_link_libraries(skewdiff_${name} PUBLIC ${ARG_USES} PRIVATE fmt::fmt ${ARG_LIBRARIES})
  skewdiff_compile_options(skewdiff_${name})
endfunction()
