// The few vector operations that GCC's and Clang's vector extensions do not spell as operators.
#pragma once

#include <utility>

#include "loops.hpp"

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NO_INLINE __attribute__((noinline))
#define UNROLLED _Pragma("GCC unroll 16")
#define ROLLED _Pragma("GCC unroll 1")
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, decltype(a){__VA_ARGS__})
#endif

namespace hirsch {
namespace {

#ifdef __AVX2__
constexpr int VECTOR_BYTES = 32;
// The types that the compilers' own AVX2 functions take. Parsing <immintrin.h> would add a tenth to the build.
typedef char Chars __attribute__((vector_size(32)));
typedef int Ints __attribute__((vector_size(32)));
typedef int HalfInts __attribute__((vector_size(16)));
typedef long long Longs __attribute__((vector_size(32)));
typedef float Floats __attribute__((vector_size(32)));
#else
constexpr int VECTOR_BYTES = 16;
#endif

// Few x86 CPUs lack AVX2, so their loops are compiled in fewer variants, to keep the build short.
#if defined(__x86_64__) && !defined(__AVX2__)
constexpr bool IS_FALLBACK = true;
#else
constexpr bool IS_FALLBACK = false;
#endif

template <class Lane>
struct Vectors {
    typedef Lane Vector __attribute__((vector_size(VECTOR_BYTES)));
    typedef Lane Half __attribute__((vector_size(16)));
    typedef u64 Words __attribute__((vector_size(VECTOR_BYTES)));
    static constexpr int LANES = VECTOR_BYTES / sizeof(Lane);
    static constexpr int SQUARE = 16 / sizeof(Lane);
    using Indexes = std::make_integer_sequence<int, LANES>;

    static ALWAYS_INLINE Vector all(Lane value) { return Vector{} + value; }
    static ALWAYS_INLINE Vector max(Vector a, Vector b) { return a > b ? a : b; }
    static ALWAYS_INLINE Vector min(Vector a, Vector b) { return a < b ? a : b; }
    static ALWAYS_INLINE Vector pick(Vector mask, Vector a, Vector b) { return mask < 0 ? a : b; }
    static ALWAYS_INLINE void store(Lane* to, Vector value) { std::memcpy(to, &value, sizeof value); }

    static ALWAYS_INLINE Vector load(const Lane* from) {
        Vector value;
        std::memcpy(&value, from, sizeof value);
        return value;
    }

    // Hides how a value was made, or the compiler rearranges the sums that use it into more of them.
    static ALWAYS_INLINE Vector settled(Vector value) {
#ifdef __x86_64__
        asm("" : "+x"(value));
#endif
        return value;
    }

    // A vector whose lane 0 is *from. It reads eight bytes, which is one instruction.
    static ALWAYS_INLINE Vector load_first(const Lane* from) {
        u64 word;
        std::memcpy(&word, from, sizeof word);
        return Vector(Words{word});
    }

    // Bit k says whether 32-bit lane k is negative.
    static ALWAYS_INLINE unsigned lane_bits(Vector mask) {
#ifdef __AVX2__
        return __builtin_ia32_movmskps256(Floats(mask));
#else
        unsigned bits = 0;
        UNROLLED for (int lane = 0; lane < LANES; ++lane) bits |= unsigned(mask[lane] < 0) << lane;
        return bits;
#endif
    }

    // Bit k says whether the top bit of byte k is set.
    static ALWAYS_INLINE u32 byte_bits(Vector mask) {
#ifdef __AVX2__
        return __builtin_ia32_pmovmskb256(Chars(mask));
#else
        const auto of_word = [](u64 word) { return u32((word >> 7 & 0x0101010101010101) * 0x0102040810204080 >> 56); };
        return of_word(Words(mask)[0]) | of_word(Words(mask)[1]) << 8;
#endif
    }

    // Every lane moves down by one, and lane 0 of `next` enters at the top.
    static ALWAYS_INLINE Vector shift(Vector a, Vector next) { return shift(a, next, Indexes{}); }

    // out[t * stride][lane] = rows[lane][at + t], for each t below SQUARE.
    static ALWAYS_INLINE void transpose(const Lane* const* rows, int at, Vector* out, int stride) {
        Vector now[SQUARE], next[SQUARE];
        UNROLLED for (int k = 0; k < SQUARE; ++k) {
            Half low, high;
            std::memcpy(&low, rows[k] + at, 16);
            std::memcpy(&high, rows[k + LANES - SQUARE] + at, 16);
            now[k] = join(low, high);
        }
        UNROLLED for (int round = 1; round < SQUARE; round *= 2) {
            UNROLLED for (int k = 0; k < SQUARE / 2; ++k) {
                next[2 * k] = zip<0>(now[k], now[k + SQUARE / 2], Indexes{});
                next[2 * k + 1] = zip<SQUARE / 2>(now[k], now[k + SQUARE / 2], Indexes{});
            }
            UNROLLED for (int k = 0; k < SQUARE; ++k) now[k] = next[k];
        }
        UNROLLED for (int k = 0; k < SQUARE; ++k) out[k * stride] = now[k];
    }

  private:
    template <int... I>
    static ALWAYS_INLINE Vector shift(Vector a, Vector b, std::integer_sequence<int, I...>) {
        return SHUFFLE(a, b, (I + 1)...);
    }

    template <int FROM, int... I>
    static ALWAYS_INLINE Vector zip(Vector a, Vector b, std::integer_sequence<int, I...>) {
        return SHUFFLE(a, b, (I / SQUARE * SQUARE + FROM + I % SQUARE / 2 + I % 2 * LANES)...);
    }

    static ALWAYS_INLINE Vector join(Half low, [[maybe_unused]] Half high) {
#if defined(__AVX2__) && defined(__clang__)
        return Vector(__builtin_shufflevector(HalfInts(low), HalfInts(high), 0, 1, 2, 3, 4, 5, 6, 7));
#elif defined(__AVX2__)
        return Vector(__builtin_ia32_vinsertf128_si256(__builtin_ia32_si256_si(HalfInts(low)), HalfInts(high), 1));
#else
        return low;
#endif
    }
};

template <class Lane>
NO_INLINE i64 sum(const Lane* values, i64 count) {
    // Narrow partial sums fill more lanes of a vector.
    using Partial = std::conditional_t<sizeof(Lane) == 1, std::int16_t,
                                       std::conditional_t<sizeof(Lane) == 2, std::int32_t, i64>>;
    i64 total = 0;
    for (i64 start = 0; start < count; start += 256) {
        Partial partial = 0;
        for (i64 k = start; k < std::min(count, start + 256); ++k) partial += values[k];
        total += partial;
    }
    return total;
}

// Calls work with a zero of the signed type that is `itemsize` bytes wide.
template <class Work>
auto with_lane(int itemsize, Work work) {
    if (itemsize == 1) return work(std::int8_t{});
    if (itemsize == 2) return work(std::int16_t{});
    if (itemsize == 4) return work(std::int32_t{});
    return work(i64{});
}

}  // namespace
}  // namespace hirsch
