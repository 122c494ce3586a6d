#include <skewdiff/model/version.hpp>

namespace skewdiff {

std::string_view version() { return SKEWDIFF_VERSION; }

}  // namespace skewdiff
