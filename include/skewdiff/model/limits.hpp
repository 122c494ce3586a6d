#pragma once

#include <cstddef>
#include <cstdint>

/// Input past these limits is refused before anything is allocated for it.
namespace skewdiff::limits {

inline constexpr std::size_t layers = 100'000;
inline constexpr std::size_t sites = 10'000'000;  ///< of a lattice or a mesh
inline constexpr std::size_t spectral_sites = 2'000;
inline constexpr std::size_t cvode_sites = 200'000;
inline constexpr std::size_t grid_points = 1'000'000;     ///< times, positions or sweep points
inline constexpr std::size_t result_values = 50'000'000;  ///< rows times columns
inline constexpr std::size_t profile_rows = 2'000'000;
inline constexpr std::size_t sample_rows = 50'000'000;
inline constexpr std::uint64_t problem_file_bytes = std::uint64_t{16} << 20;
inline constexpr std::uint64_t data_file_bytes = std::uint64_t{2} << 30;
inline constexpr std::uint64_t walkers = 1'000'000'000'000'000;
inline constexpr int threads = 1024;

/// Sizes of lengths, times and coefficients. Products of several must stay within a double.
inline constexpr double smallest_magnitude = 1e-60;
inline constexpr double largest_magnitude = 1e60;

}  // namespace skewdiff::limits
