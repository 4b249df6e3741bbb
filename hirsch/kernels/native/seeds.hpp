// Cuts x into seeds: words that occur in the band only where the guide matches them.
#pragma once

#include "compare.hpp"

namespace hirsch {
namespace {

// The k-mers of y that lie in the band, at every `stride`th position. A word that is stride - 1
// letters longer holds one of them wherever it occurs. `latest` has, for each hash, one more than
// the last sample with it, and the ring `earlier` leads from each sample to the one before.
class BandIndex {
  public:
    explicit BandIndex(const Seeds& seeds)
        : s(seeds), k(s.shortest - s.stride + 1), hash(k, s.index_size), latest(s.index), earlier(s.index + s.index_size) {
        std::fill_n(latest, s.index_size, 0);
    }

    // Positions are added some way ahead of `last`, so that their cache misses overlap.
    ALWAYS_INLINE void cover(i64 first, i64 last) {
        if (indexed > last) return;
        const i64 stop = std::min(last + SEED_LOOKAHEAD, s.n - k + 1);
        i64 j = std::max(indexed, first & -s.stride), sample = j / s.stride;
        for (const i64 inner = std::min(stop, s.n - 15); j < inner; j += s.stride) add(sample++, hash(s.y + j));
        for (; j < stop; j += s.stride) add(sample++, hash(s.y + j, s.n - j));
        indexed = j;
    }

    void send_for(i64 i) const { __builtin_prefetch(latest + hash(s.x + i)); }
    i64 first_like(i64 i) const { return i64(latest[hash(s.x + i, s.m - i)]) - 1; }
    i64 before(i64 sample) const { return i64(earlier[sample & (s.index_size - 1)]) - 1; }

  private:
    ALWAYS_INLINE void add(i64 sample, u64 bucket) {
        earlier[sample & (s.index_size - 1)] = latest[bucket];
        latest[bucket] = u32(sample + 1);
    }

    const Seeds s;
    const i64 k;
    const KmerHash hash;
    u32 *const latest, *const earlier;
    i64 indexed = 0;
};

// Each seed starts as soon after the last as it may, and grows until it has no rival left.
i64 find_seeds(const Seeds& given) {
    const Seeds s = given;
    // A word with more candidates than this lies in a repeat, and is passed over.
    const int most_copies = 12 + s.stride;
    BandIndex index(s);
    i64 count = 0, run = 0;
    for (i64 i = s.top, length; i + s.shortest <= s.bottom && count < s.capacity; i += std::max(length, s.pitch)) {
        while (run < s.runs && i64(s.run_i[run]) + s.run_length[run] <= i) ++run;
        const bool is_matched = run < s.runs && s.run_i[run] < i + s.shortest;
        const i64 own = is_matched ? i + s.run_j[run] - s.run_i[run] : -1;
        const i64 first = std::max<i64>(i + s.low, 0), last = std::min(i + s.high, s.n - s.shortest);
        index.cover(first, last + s.stride - 1);
        // Candidates are listed before any is read, and the next seed's are sent for, so that cache misses overlap.
        for (i64 offset = 0; s.stride > 1 && offset < s.stride && i + s.pitch + offset + 16 <= s.m; ++offset) index.send_for(i + s.pitch + offset);
        i64 samples[MOST_SEED_STRIDE], columns[12 + MOST_SEED_STRIDE];
        for (i64 offset = 0; offset < s.stride; ++offset) samples[offset] = index.first_like(i + offset);
        int copies = 0, rivals = 0;
        for (i64 offset = 0; offset < s.stride; ++offset) {
            for (i64 sample = samples[offset], j; (j = sample * s.stride - offset) >= first && ++copies <= most_copies;
                 sample = index.before(sample)) {
                if (j != own && j <= last) __builtin_prefetch(s.y + (columns[rivals++] = j));
            }
        }
        length = s.shortest;
        for (int rival = 0; copies <= most_copies && rival < rivals; ++rival) {
            const i64 j = columns[rival], readable = std::min(s.m - i, s.n - j);
            length = std::max(length, 1 + equal_from(s.x + i, s.y + j, std::min(readable, s.bottom - i), readable));
        }
        if (copies <= most_copies && i + length <= s.bottom) s.starts[count] = i, s.ends[count++] = i + length;
    }
    return count;
}

}  // namespace
}  // namespace hirsch
