skewdiff_module(io
  SOURCES cells.cpp csv.cpp data_file.cpp gnuplot_process.cpp gnuplot_script.cpp json_writer.cpp
          key.cpp key_tree.cpp layout.cpp output_file.cpp problem_file.cpp problem_schema.cpp
          profile_table.cpp result_json.cpp samples_file.cpp table_figure.cpp text_file.cpp
  USES model
  LIBRARIES nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
