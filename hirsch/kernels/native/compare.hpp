// Comparing and hashing letters, a word or a vector at a time.
#pragma once

#include "vectors.hpp"

namespace hirsch {
namespace {

// Two odd multipliers, for the hash of a pair of words.
constexpr u64 FIRST = 0x9E3779B97F4A7C15, SECOND = 0xC2B2AE3D27D4EB4F;

ALWAYS_INLINE u64 word_at(const u8* letters) {
    u64 word;
    std::memcpy(&word, letters, sizeof word);
    return word;
}

// Sorts k-mers of up to 16 letters into a number of buckets that is a power of two.
class KmerHash {
  public:
    KmerHash(i64 k, i64 buckets) : first_mask(mask_of(k)), second_mask(mask_of(k - 8)), shift(__builtin_clzll(buckets) + 1) {}

    // It reads 16 letters.
    ALWAYS_INLINE u64 operator()(const u8* kmer) const {
        return ((word_at(kmer) & first_mask) * FIRST + (word_at(kmer + 8) & second_mask) * SECOND) >> shift;
    }

    ALWAYS_INLINE u64 operator()(const u8* kmer, i64 readable) const {
        if (readable >= 16) return (*this)(kmer);
        u8 padded[16] = {};
        std::memcpy(padded, kmer, readable);
        return (*this)(padded);
    }

  private:
    static u64 mask_of(i64 letters) { return letters >= 8 ? ~u64{0} : letters <= 0 ? 0 : (u64{1} << 8 * letters) - 1; }

    const u64 first_mask, second_mask;
    const int shift;
};

#ifdef __AVX2__
ALWAYS_INLINE u32 unequal_bytes(const u8* x, const u8* y) {
    return ~Vectors<u8>::byte_bits(Vectors<u8>::Vector(Vectors<u8>::load(x) == Vectors<u8>::load(y)));
}
#endif

// How many letters before x and y are equal, up to `most`.
ALWAYS_INLINE i64 equal_before(const u8* x, const u8* y, i64 most) {
    i64 count = 0;
#ifdef __AVX2__
    for (; count + 32 <= most; count += 32)
        if (const u32 differ = unequal_bytes(x - count - 32, y - count - 32)) return count + __builtin_clz(differ);
#endif
    for (; count + 8 <= most; count += 8)
        if (const u64 differ = word_at(x - count - 8) ^ word_at(y - count - 8))
            return count + __builtin_clzll(differ) / 8;
    while (count < most && x[-count - 1] == y[-count - 1]) ++count;
    return count;
}

// The same from x and y on. Reading past `most`, up to `readable`, saves mispredicted branches.
ALWAYS_INLINE i64 equal_from(const u8* x, const u8* y, i64 most, i64 readable) {
    i64 count = 0;
#ifdef __AVX2__
    for (; count < most && count + 32 <= readable; count += 32)
        if (const u32 differ = unequal_bytes(x + count, y + count)) return std::min(count + __builtin_ctz(differ), most);
#endif
    for (; count < most && count + 8 <= readable; count += 8)
        if (const u64 differ = word_at(x + count) ^ word_at(y + count))
            return std::min(count + __builtin_ctzll(differ) / 8, most);
    while (count < most && x[count] == y[count]) ++count;
    return std::min(count, most);
}

}  // namespace
}  // namespace hirsch
