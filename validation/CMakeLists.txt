skewdiff_module(validation
  USES query io
  LIBRARIES Boost::headers Eigen3::Eigen)
