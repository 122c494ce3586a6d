skewdiff_module(io
  USES model
  LIBRARIES nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus ZLIB::ZLIB skewdiff_muparser)
