// Highway's include guard, which lets a header in once for each instruction set.
#if defined(SKEWDIFF_VECTOR_RANDOM) == defined(HWY_TARGET_TOGGLE)
#ifdef SKEWDIFF_VECTOR_RANDOM
#undef SKEWDIFF_VECTOR_RANDOM
#else
#define SKEWDIFF_VECTOR_RANDOM
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A xoshiro128++ generator in each lane (after Blackman and Vigna).
template <class Tag>
class VectorRandom {
 public:
  template <class Words>
  HWY_INLINE VectorRandom(const Words& words, std::size_t first)
      : a_(hn::Load(Tag(), &words[0][first])),
        b_(hn::Load(Tag(), &words[1][first])),
        c_(hn::Load(Tag(), &words[2][first])),
        d_(hn::Load(Tag(), &words[3][first])) {}

  template <class Words>
  HWY_INLINE void store(Words& words, std::size_t first) const {
    hn::Store(a_, Tag(), &words[0][first]);
    hn::Store(b_, Tag(), &words[1][first]);
    hn::Store(c_, Tag(), &words[2][first]);
    hn::Store(d_, Tag(), &words[3][first]);
  }

  HWY_INLINE hn::Vec<Tag> next() {
    const auto result = hn::Add(hn::RotateRight<32 - 7>(hn::Add(a_, d_)), a_);
    const auto shifted = hn::ShiftLeft<9>(b_);
    c_ = hn::Xor(c_, a_);
    d_ = hn::Xor(d_, b_);
    b_ = hn::Xor(b_, c_);
    a_ = hn::Xor(a_, d_);
    c_ = hn::Xor(c_, shifted);
    d_ = hn::RotateRight<32 - 11>(d_);
    return result;
  }

 private:
  hn::Vec<Tag> a_;
  hn::Vec<Tag> b_;
  hn::Vec<Tag> c_;
  hn::Vec<Tag> d_;
};

/// Bit i is set if lane i is, for up to 32 lanes.
template <class Tag>
HWY_INLINE std::uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, mask, bytes.data());
  return std::uint64_t{bytes[0]} | std::uint64_t{bytes[1]} << 8 | std::uint64_t{bytes[2]} << 16 |
         std::uint64_t{bytes[3]} << 24;
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
