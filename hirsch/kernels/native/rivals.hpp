// What a detour can gain from rivals: stretches of pairs that the guide does not match, and that are
// similar enough to be worth a gap. See Rivals in loops.hpp, and "Inside a piece" in docs/proofs.md.
#pragma once

#include "scratch.hpp"
#include "vectors.hpp"

namespace hirsch {
namespace {

// The next 16 letters at each place, two bits each. Letters that share their bits only make more candidates.
void list_kmers(const u8* letters, i64 size, u32* __restrict kmers) {
    u32 bits = 0;
    for (i64 at = size - 1; at >= 0; --at) kmers[at] = bits = bits << 2 | (letters[at] >> 1 & 3);
}

// Finds where a rival can begin. The shortest rival that matters scores above 0 at every length, and
// above `gap` in the end. So it begins with a `head` of matches, and the `tail` after that either begins
// with enough matches to pass `gap`, or has too few mismatches to bring the score to 0.
class RivalStarts {
    using V = Vectors<std::uint16_t>;

  public:
    RivalStarts(const Rivals& r, Arena& arena) {
        head = int(std::min<i64>({r.mismatch / r.rate, r.gap / r.rate + 1, (65 - __builtin_clzll(r.n | 1)) / 2, 8}));
        const i64 tail = std::clamp<i64>(std::min(r.gap + r.mismatch, 3 * r.mismatch) / r.rate - head, 0, 8);
        const i64 allowed = (r.rate * (head + tail) - 1) / r.mismatch;
        const auto letters = [](i64 count) { return V::all(std::uint16_t(0x5555 >> (16 - 2 * count))); };
        in_tail = letters(tail), enough = letters(std::min(r.gap / r.rate + 1 - head, tail));
        once = V::all(allowed > 0), twice = V::all(allowed > 1);
        const i64 buckets = i64{1} << 2 * head;
        ends = arena.take<u32>(buckets + 2), columns = arena.take<u32>(r.n), places = arena.take<u32>(r.n + 1);
        tails = arena.take<std::uint16_t>(r.n + V::LANES);
        if (!(is_ready = ends && columns && places && tails)) return;
        // A counting sort, after which the columns of head k lie from ends[k] to ends[k + 1].
        std::fill_n(ends, buckets + 2, 0);
        list_kmers(r.y, r.n, places);
        for (i64 j = 0; j < r.n; ++j) ++ends[2 + (places[j] & (buckets - 1))];
        for (u32 k = 2, total = 0; k <= buckets; ++k) ends[k] = total += ends[k];
        for (i64 j = 0; j < r.n; ++j) {
            const u32 kmer = places[j], at = places[j] = ends[1 + (kmer & (buckets - 1))]++;
            columns[at] = u32(j), tails[at] = std::uint16_t(kmer >> 2 * head);
        }
        places[r.n] = u32(r.n);
    }

    bool is_ready;

    // Calls `found` with each column but `own` at which a rival may begin with these letters of x.
    template <class Found>
    ALWAYS_INLINE void list(u32 kmer, i64 own, Found found) const {
        const u32 bucket = kmer & ((u32{1} << 2 * head) - 1), end = ends[bucket + 1];
        const V::Vector tail = V::all(std::uint16_t(kmer >> 2 * head));
        u32 at = ends[bucket];
        do {
            V::Vector unequal = V::load(tails + at) ^ tail;
            unequal = (unequal | unequal >> 1) & in_tail;
            V::Vector more = unequal & (unequal - once);
            more &= more - twice;
            u64 lanes = V::byte_bits(V::Vector((more == 0) | ((unequal & enough) == 0))) & 0x55555555;
            lanes &= ((u64{1} << 2 * std::min<u32>(end - at, V::LANES)) - 1) & ~(u64{1} << 2 * std::min<u32>(places[own] - at, V::LANES));
            for (; __builtin_expect(lanes, 0); lanes &= lanes - 1) found(i64(columns[at + __builtin_ctzll(lanes) / 2]));
        } while ((at += V::LANES) < end);
    }

  private:
    int head;
    V::Vector in_tail, enough, once, twice;
    u32 *ends, *columns, *places;  // `places` says where each column is listed
    std::uint16_t* tails;
};

// Follows each rival, a row at a time, for as long as it does better than one that began afresh.
bool rival_gains(const Rivals& given, Arena arena) {
    struct Rival {
        std::int32_t diagonal, gain;
    };
    const Rivals r = given;
    const i64 width = r.band.high - r.band.low + 1;
    const RivalStarts starts(r, arena);
    u8* const is_followed = arena.take<u8>(width);
    Rival* const rivals = arena.take<Rival>(width);
    if (!starts.is_ready || !is_followed || !rivals) return false;
    std::fill_n(is_followed, width, 0);
    // Each k-mer of x is read before a gain takes its place.
    u32* const kmers = reinterpret_cast<u32*>(r.gains + 1);
    list_kmers(r.x, r.m, kmers);
    i64 count = 0, steps = 0, run = 0, gain = r.gains[0] = 0;
    for (i64 i = 0; i < r.m; ++i) {
        // The column that the guide matches, found without a branch that would often be mispredicted.
        const i64 into = i - r.run_i[run], length = r.run_length[run], is_own = -i64(u64(into) < u64(length));
        const i64 own = ((r.run_j[run] + into) & is_own) | (r.n & ~is_own);
        run += (into + 1 == length) & (run + 1 < r.runs);
        starts.list(kmers[i], own, [&](i64 j) {
            const u64 at = j - i - r.band.low;
            if (at < u64(width) && !std::exchange(is_followed[at], 1)) rivals[count++] = {std::int32_t(j - i), std::int32_t(gain - r.gap)};
        });
        if (count) {
            if ((steps += count) > r.most_steps) return false;
            for (Rival* each = rivals; each < rivals + count; ++each) {
                const i64 j = i + each->diagonal;
                each->gain = std::int32_t(j == own || j >= r.n ? -r.gap : each->gain + r.rate - r.mismatch * (r.x[i] != r.y[j]));
                gain = std::max<i64>(gain, each->gain);
            }
            const Rival* const end = rivals + std::exchange(count, 0);
            for (const Rival* each = rivals; each < end; ++each) {
                const bool is_ahead = each->gain > gain - r.gap;
                is_followed[each->diagonal - r.band.low] = is_ahead, rivals[count] = *each, count += is_ahead;
            }
        }
        r.gains[i + 1] = std::int32_t(gain);
    }
    return true;
}

}  // namespace
}  // namespace hirsch
