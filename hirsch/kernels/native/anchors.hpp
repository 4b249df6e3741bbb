// The loops over a genome's k-mers and anchors, with their bindings. See ../anchors.py.
// They wait for memory rather than for arithmetic, so one copy serves every instruction set.
#pragma once

#include "arguments.hpp"

namespace hirsch::anchors {
namespace {

using nb::handle;

constexpr u64 FIRST = 0x9E3779B97F4A7C15, SECOND = 0xC2B2AE3D27D4EB4F;
constexpr u64 PLACE = (u64{1} << 33) - 1;
constexpr int LONGEST_KMER = 24, LOOKBACK = 8;
constexpr i64 FARTHEST = i64{1} << 34;

struct Run {
    i64 i, j, length, weight;
};

struct Runs {
    Run* rows;
    i64 count;
};

Runs runs_in(Arguments& arguments, handle object, bool writable = false) {
    const Array found = arguments.array(object, 8, writable);
    require(found.size % 4 == 0, "a run has four numbers");
    return {found.as<Run>(), found.size / 4};
}

void translate(const Loops&, handle letters, handle table, bool backwards, handle found) {
    Arguments arguments;
    const Array in = arguments.array(letters, 1), codes = arguments.array(table, 1), out = arguments.array(found, 1, true);
    require(codes.size == 256 && out.size == in.size, "a translation needs 256 codes, and room for each letter");
    nb::gil_scoped_release released;
    const u8 *from = in.as<u8>(), *code = codes.as<u8>();
    u8* to = out.as<u8>();
    const i64 size = in.size;
    i64 at = 0;
    for (; at + 8 <= size; at += 8) {
        u64 word = 0;
#pragma GCC unroll 8
        for (int k = 0; k < 8; ++k) word |= u64{code[from[at + k]]} << 8 * k;
        if (backwards) word = __builtin_bswap64(word);
        std::memcpy(to + (backwards ? size - 8 - at : at), &word, 8);
    }
    for (; at < size; ++at) to[backwards ? size - 1 - at : at] = code[from[at]];
}

bool is_base(u8 letter) {
    const u8 lower = letter | 32;  // T and U differ in one bit, and so do C and G
    return (lower == 'a') | (u8(lower | 4) == 'g') | (u8(lower | 1) == 'u');
}

nb::tuple census(const Loops&, handle text) {
    Arguments arguments;
    const Array in = arguments.array(text, 1);
    i64 bases = 0, lines = 0;
    // Counts that fit a byte let the compiler use whole vectors.
    for (i64 first = 0; first < in.size; first += 240) {
        const u8* part = in.as<u8>() + first;
        const int size = std::min<i64>(in.size - first, 240);
        u8 more_bases = 0, more_lines = 0;
        for (int at = 0; at < size; ++at) more_bases += is_base(part[at]), more_lines += part[at] == '\n';
        bases += more_bases, lines += more_lines;
    }
    return nb::make_tuple(bases, lines);
}

// Some letters as words of eight, two bits a letter. No step waits for the letter before it, so the
// compiler can use vectors. Two bits tell the four bases apart, and flipping one gives its partner.
struct Words {
    static constexpr int KMERS = 2048, LETTERS = KMERS + 32;

    // The word that starts at each letter, and its reverse complement.
    std::uint16_t forward[LETTERS], backward[LETTERS];
    u8 is_odd[LETTERS];

    Words(const u8* from, i64 count) {
        u8 letters[LETTERS + 8] = {}, fours[LETTERS + 4], turned[LETTERS + 4];
        std::memcpy(letters, from, std::min<i64>(count, LETTERS));
        for (int at = 0; at < LETTERS; ++at) is_odd[at] = !is_base(letters[at]);
        for (u8& letter : letters) letter = letter >> 1 & 3;
        for (int at = 0; at < LETTERS + 4; ++at) {
            const u8 a = letters[at], b = letters[at + 1], c = letters[at + 2], d = letters[at + 3];
            fours[at] = u8(u8(4 * a + b) * 16 + u8(4 * c + d)), turned[at] = u8(u8(4 * d + c) * 16 + u8(4 * b + a)) ^ 0xAA;
        }
        for (int at = 0; at < LETTERS; ++at)
            forward[at] = fours[at] << 8 | fours[at + 4], backward[at] = turned[at + 4] << 8 | turned[at];
    }
};

u64 eight_at(const u8* bytes) {
    u64 word;
    std::memcpy(&word, bytes, 8);
    return word;
}

i64 sample_kmers(const Loops&, handle letters, handle length, handle spacing, handle start, handle found) {
    Arguments arguments;
    const Array in = arguments.letters(letters, 1), out = arguments.array(found, 8, true);
    require(out.size >= in.size, "there must be room for a k-mer at each letter");
    const int k = integer(length, 8, LONGEST_KMER);
    const i64 origin = integer(start, 0, PLACE / 2 - in.size + 1);
    const std::uint16_t highest = 0xFFFF / integer(spacing, 1);
    nb::gil_scoped_release released;
    // Three words cover a k-mer: its first eight letters, its last eight, and eight between.
    const int last = k - 8, middle = last / 2;
    i64 count = 0;
    for (i64 first = 0; first + k <= in.size; first += Words::KMERS) {
        const Words words(in.as<u8>() + first, in.size - first);
        const auto &forward = words.forward, &backward = words.backward;
        u8 is_chosen[Words::KMERS];
        for (int at = 0; at < Words::KMERS; ++at)
            is_chosen[at] = std::uint16_t((forward[at] + backward[at + last]) * 0x9E37u + 0x5BD1) <= highest;
        for (int group = 0; group < Words::KMERS; group += 64) {
            u64 chosen = 0;
            for (int at = 0; at < 64; at += 8) chosen |= (eight_at(is_chosen + group + at) * 0x0102040810204080 >> 56) << at;
            for (; chosen; chosen &= chosen - 1) {
                const int at = group + __builtin_ctzll(chosen);
                const u8* odd = words.is_odd + at;
                if (eight_at(odd) | eight_at(odd + middle) | eight_at(odd + last)) continue;
                const u64 own = u64{forward[at]} << 2 * last | u64{forward[at + middle]} << 2 * (last - middle) | forward[at + last];
                const u64 other = u64{backward[at + last]} << 2 * last | u64{backward[at + middle]} << 2 * middle | backward[at];
                out.as<u64>()[count++] = (std::min(own, other) * SECOND & ~PLACE) | (origin + first + at) << 1 | (other < own);
            }
        }
    }
    return count;
}

void look_up(const Loops&, handle kmers, handle index, handle directory, handle found, handle tally) {
    Arguments arguments;
    const Array in = arguments.array(kmers, 8), sorted = arguments.array(index, 8), table = arguments.array(directory, 4);
    const Array out = arguments.array(found, 8, true), counts = tally.is_none() ? Array{} : arguments.array(tally, 1, true);
    const i64 ranges = table.size - 1, size = in.size;
    require(ranges >= 2 && ranges <= LONGEST && !(ranges & (ranges - 1)), "bad directory");
    require(out.size == 2 * size && (tally.is_none() || counts.size == sorted.size), "the arrays do not fit each other");
    nb::gil_scoped_release released;
    const u64 *sought = in.as<u64>(), *entries = sorted.as<u64>();
    const int shift = __builtin_clzll(ranges) + 1;
    const auto range_of = [&](i64 at) { return table.as<u32>() + (sought[std::min(at, size - 1)] >> shift); };
    const auto clamped = [&](u32 place) { return std::min<i64>(place, sorted.size); };
    u8* const tallies = counts.as<u8>();
    for (i64 at = 0; at < size; ++at) {
        // Both steps of later look-ups are fetched early, so that their cache misses overlap.
        __builtin_prefetch(range_of(at + 32));
        const u32* ahead = range_of(at + 16);
        __builtin_prefetch(entries + clamped(ahead[0])), __builtin_prefetch(entries + clamped(ahead[1]));
        if (tallies) __builtin_prefetch(tallies + clamped(ahead[0]), 1);
        const u32* range = range_of(at);
        const u64 low = sought[at] & ~PLACE, high = sought[at] | PLACE;
        const i64 begin = clamped(range[0]), end = std::max(begin, clamped(range[1]));
        i64 first = begin, stop = begin;
        if (end - begin > 32) {
            first = std::lower_bound(entries + begin, entries + end, low) - entries;
            stop = std::upper_bound(entries + first, entries + end, high) - entries;
        } else if (begin + 8 <= sorted.size && end - begin <= 8) {
            // Entries beyond the range are higher still, and a fixed count needs no branch.
            for (int k = 0; k < 8; ++k) first += entries[begin + k] < low, stop += entries[begin + k] <= high;
        } else {
            for (i64 k = begin; k < end; ++k) first += entries[k] < low, stop += entries[k] <= high;
        }
        out.as<i64>()[at] = first, out.as<i64>()[size + at] = stop - first;
        if (!tallies || stop <= first) continue;
        u8 seen = __atomic_load_n(tallies + first, __ATOMIC_RELAXED);
        while (seen < 255 && !__atomic_compare_exchange_n(tallies + first, &seen, seen + 1, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {}
    }
}

i64 diagonal_runs(const Loops&, handle kmers, handle index, handle found, handle taken, handle tally, handle rules,
                  handle slots, handle runs) {
    Arguments arguments;
    const Array in = arguments.array(kmers, 8), sorted = arguments.array(index, 8), places = arguments.array(found, 8);
    const Array counts = arguments.array(taken, 8), table = arguments.array(slots, 4, true);
    const Array in_y = tally.is_none() ? Array{} : arguments.array(tally, 1);
    const auto [rows, room] = runs_in(arguments, runs, true);
    const nb::tuple f = fields(rules, 4);
    const i64 k = integer(f[0], 8, LONGEST_KMER), spacing = integer(f[1], 1, 1 << 10);
    const i64 farthest = integer(f[2], 0, LONGEST), letter = integer(f[3], 1, 1 << 10);
    require(places.size == 2 * in.size && counts.size == in.size && (tally.is_none() || in_y.size == sorted.size) &&
                table.size == 2 * room && room <= LONGEST,
            "the arrays do not fit each other");
    nb::gil_scoped_release released;
    // A hash table has the latest run of each diagonal.
    auto* const latest = table.as<std::int32_t>();
    std::fill_n(latest, table.size, -1);
    const auto first_of = [&](i64 at) { return std::clamp<i64>(places.as<i64>()[std::min(at, in.size - 1)], 0, sorted.size); };
    i64 count = 0;
    for (i64 at = 0; at < in.size; ++at) {
        const i64 first = first_of(at), ahead = first_of(at + 16);
        __builtin_prefetch(sorted.as<u64>() + ahead);
        if (in_y.size) __builtin_prefetch(in_y.as<u8>() + ahead);
        const i64 stop = first + std::clamp<i64>(counts.as<i64>()[at], 0, sorted.size - first);
        if (first == stop) continue;
        const i64 copies = std::clamp<i64>(places.as<i64>()[in.size + at], 0, letter) * (in_y.size ? in_y.as<u8>()[first] : 1);
        const i64 weight = spacing * (copies <= 1 ? letter : std::max<u32>(u32(letter) / u32(copies), 1));
        const i64 own = in.as<u64>()[at] & PLACE, j = own >> 1;
        for (i64 copy = first; copy < stop && count < room; ++copy) {
            const i64 other = sorted.as<u64>()[copy] & PLACE, i = (own ^ other) & 1 ? -k - (other >> 1) : other >> 1;
            i64 slot = (u64(i - j) * FIRST >> 32) * table.size >> 32;
            while (latest[slot] >= 0 && rows[latest[slot]].i - rows[latest[slot]].j != i - j)
                slot = slot + 1 == table.size ? 0 : slot + 1;
            Run* const run = latest[slot] < 0 ? nullptr : rows + latest[slot];
            if (run && j + k - run->j - run->length <= farthest) {
                run->length = j + k - run->j, run->weight += weight;
            } else {
                rows[latest[slot] = count++] = {i, j, k, weight};
            }
        }
    }
    return std::remove_if(rows, rows + count, [k](const Run& run) { return run.length == k; }) - rows;
}

bool is_sane(const Run& run) {
    return -FARTHEST < run.i && run.i < FARTHEST && 0 <= run.j && run.j < FARTHEST && 0 < run.length &&
           run.length <= LONGEST && 0 <= run.weight && run.weight < i64{1} << 32;
}

void link_runs(const Loops&, handle runs, handle groups, handle limits, handle scratch, handle chains) {
    Arguments arguments;
    const auto [rows, count] = runs_in(arguments, runs);
    const Array labels = arguments.array(groups, 8), room = arguments.array(scratch, 8, true);
    const Array out = arguments.array(chains, 8, true);
    const nb::tuple f = fields(limits, 3);
    const i64 longest = integer(f[0], 0, LONGEST), widest = integer(f[1], 1, 1 << 20), penalty = integer(f[2], 0, LONGEST);
    require(labels.size == count && out.size == count && room.size == 7 * count && count <= LONGEST,
            "the arrays do not fit each other");
    require(std::all_of(rows, rows + count, is_sane), "a run is out of range");
    nb::gil_scoped_release released;
    // A hash table has each band's latest run, and `earlier` leads from a run to the one before.
    const i64 slots = 2 * count;
    i64 *const scores = room.as<i64>(), *const before = scores + count, *const earlier = before + count;
    i64 *const bands = earlier + count, *const latest = bands + slots, *const ends = out.as<i64>();
    std::fill_n(latest, slots, -1);
    const auto slot_of = [&, slots](i64 band) {
        i64 slot = (u64(band) * FIRST >> 32) * slots >> 32;
        while (latest[slot] >= 0 && bands[slot] != band) slot = slot + 1 == slots ? 0 : slot + 1;
        return slot;
    };
    for (i64 run = 0; run < count; ++run) {
        const auto [i, j, length, weight] = rows[run];
        const i64 band = (i - j + 2 * FARTHEST * widest) / widest;  // made positive, to round down
        scores[run] = weight, before[run] = -1, ends[run] = run;
        for (i64 near = band - 1; near <= band + 1; ++near) {
            i64 other = latest[slot_of(near)];
            for (int step = 0; step < LOOKBACK && other >= 0; ++step, other = earlier[other]) {
                const Run& last = rows[other];
                const i64 down = i - last.i - last.length, across = j - last.j - last.length;
                const i64 shift = std::abs(down - across), between = std::min(down, across);
                const i64 own = length + std::min<i64>(between, 0);
                if (shift > widest || between > longest || own <= 0 || i <= last.i) continue;
                if (labels.as<i64>()[other] != labels.as<i64>()[run]) continue;
                const i64 score = scores[other] + (own == length ? weight : weight * own / length) - penalty * shift;
                if (score > scores[run]) scores[run] = score, before[run] = other;
            }
        }
        const i64 slot = slot_of(band);
        earlier[run] = latest[slot], latest[slot] = run, bands[slot] = band;
    }
    // Where chains fork, the one with the best end keeps their common start.
    for (i64 run = count - 1; run >= 0; --run)
        if (before[run] >= 0 && scores[ends[run]] > scores[ends[before[run]]]) ends[before[run]] = ends[run];
}

// How many letters are equal and not N, up to `most`.
i64 matching(const u8* x, const u8* y, i64 most) {
    constexpr u64 ONES = 0x0101010101010101;
    i64 count = 0;
    for (; count + 8 <= most; count += 8) {
        const u64 a = eight_at(x + count), b = eight_at(y + count);
        const u64 is_n = a ^ 'N' * ONES, stops = (a ^ b) | ((is_n - ONES) & ~is_n & 0x80 * ONES);
        if (stops) return count + __builtin_ctzll(stops) / 8;
    }
    while (count < most && x[count] == y[count] && x[count] != 'N') ++count;
    return count;
}

i64 exact_matches(const Loops&, handle x, handle y, handle runs, handle shortest, handle found) {
    Arguments arguments;
    const Array xs = arguments.letters(x, 1), ys = arguments.letters(y, 1);
    const auto [rows, count] = runs_in(arguments, runs);
    const Runs out = runs_in(arguments, found, true);
    const i64 least = integer(shortest, 1);
    nb::gil_scoped_release released;
    i64 listed = 0, bottom = 0, right = 0;
    for (i64 run = 0; run < count; ++run) {
        const auto within = [](i64 at, const Array& letters) { return std::clamp<i64>(at, 0, letters.size); };
        const bool is_last = run + 1 == count;
        const i64 shift = within(rows[run].i, xs) - within(rows[run].j, ys);
        const i64 last = std::min(is_last ? ys.size : within(rows[run + 1].j, ys),
                                  (is_last ? xs.size : within(rows[run + 1].i, xs)) - shift);
        for (i64 j = std::max(right, bottom - shift), passed = 0; j < last; ++j, ++passed) {
            const i64 length = matching(xs.as<u8>() + j + shift, ys.as<u8>() + j, last - j);
            if (length >= least) {
                if (listed == out.count) return listed;
                out.rows[listed] = {j + shift, j, length, listed && bottom - right == shift ? passed : -1};
                ++listed, right = j + length, bottom = right + shift, passed = 0;
            }
            j += length;
        }
    }
    return listed;
}

void bind(nb::class_<Loops> kernel) {
    const auto any = nb::arg().none();
    kernel.def("translate", translate)
        .def("census", census)
        .def("sample_kmers", sample_kmers)
        .def("look_up", look_up, any, any, any, any, any)
        .def("diagonal_runs", diagonal_runs, any, any, any, any, any, any, any, any)
        .def("link_runs", link_runs)
        .def("exact_matches", exact_matches);
}

}  // namespace
}  // namespace hirsch::anchors
