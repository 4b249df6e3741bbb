// Counts, for each group of diagonals, the seeds of y that occur there in x.
#pragma once

#include "compare.hpp"

namespace hirsch {
namespace {

// A seed whose bucket is taken is left out. Returns how many are in.
i64 count_seeds(const SeedCounts& given) {
    const SeedCounts s = given;
    const KmerHash hash(s.length, s.index_size);
    std::fill_n(s.index, s.index_size, 0);
    i64 indexed = 0;
    for (i64 seed = 0; seed < s.seeds; ++seed) {
        const i64 j = std::clamp<i64>(s.starts[seed], 0, s.n - s.length);
        if (u32& bucket = s.index[hash(s.y + j, s.n - j)]; !bucket) bucket = u32(j + 1), ++indexed;
    }
    const auto count = [&](i64 i, u32 bucket) {
        const i64 j = std::min<i64>(bucket - 1, s.n - s.length);
        s.counts[(i - j + s.n) >> s.group_bits] += !std::memcmp(s.x + i, s.y + j, s.length);
    };
    i64 i = 0;
    for (; i + 16 <= s.m; ++i)
        if (const u32 bucket = s.index[hash(s.x + i)]; __builtin_expect(bucket, 0)) count(i, bucket);
    for (; i + s.length <= s.m; ++i)
        if (const u32 bucket = s.index[hash(s.x + i, s.m - i)]) count(i, bucket);
    return indexed;
}

}  // namespace
}  // namespace hirsch
