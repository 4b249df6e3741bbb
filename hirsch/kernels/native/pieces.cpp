// Aligns a piece by the engine's stages, in small: a guess, its cut points, and exact work on the parts.
#include "pieces.hpp"

#include "piece_cuts.hpp"
#include "piece_fronts.hpp"
#include "piece_guess.hpp"
#include "piece_strips.hpp"

namespace hirsch {
namespace {

// Each method adds a path and returns its cost, or else DECLINED or OVER_BOUND. It must be given a path
// that does not end in a gap, which would seem to be open still.
class PieceAligner {
  public:
    PieceAligner(const Loops& loops, const PieceRules& rules, i64& cells)
        : loops(loops), rules(rules), gaps(rules.gaps), times(rules.times), cells(cells) {}

    // Where an edit takes few fronts, a similar pair is aligned before a path could be guessed.
    i64 try_fronts(const Piece& piece, i64 bound, Arena arena, Path& path) const {
        const i64 planes = 1 + 2 * gaps.states(), gap = gaps.extend();
        if (std::max(rules.mismatch, gaps.cost(1)) > FEW_FRONTS) return DECLINED;
        const double words = std::min(4 * times.cutting_row * double(piece.m) / times.front_cell, double(arena.left / 5));
        // Past so high a cost for its length, the matrix is quicker.
        const i64 highest = std::min(i64(__builtin_sqrt(words * double(gap) / double(planes))), piece.m / (1 + planes)) - wave_of(rules, piece, 0).depth() - 3 * gap;
        return bound > 2 * highest ? by_fronts(loops, rules, piece, highest, true, arena, path, cells) : DECLINED;
    }

    i64 align(const Piece& piece, i64 bound, Arena arena, Path& path) const {
        const double cutting = times.cutting_row * double(piece.m);
        const Choice choice = choose(piece, bound, arena);
        if (choice.time <= cutting || piece.n > LONGEST_GUESSED) return solve(choice, piece, bound, arena, path);
        const Arena whole = arena;
        Matches guide;
        if (!guess(piece, false, arena, guide)) return solve(choice, piece, bound, arena, path);
        Choice bounded = choose(piece, bound = std::min(bound, guide.cost), arena);
        if (bounded.time <= cutting || piece.n > LONGEST_CUT) return solve(bounded, piece, bound, arena, path);
        Levels levels(rules, piece, guide, std::min(bounded.band.high - bounded.band.low, piece.n));
        if (bounded.time < 8 * cutting && levels.load() > 0.8) return solve(bounded, piece, bound, arena, path);
        // Among many gaps the first guess is often a tenth too high, which can hide all cut points.
        if (bounded.time > 12 * cutting && levels.load() > 0.5 && guide.gaps > piece.m / 32) {
            if (!guess(piece, true, arena = whole, guide)) return solve(bounded, piece, bound, arena, path);
            bounded = choose(piece, bound = std::min(bound, guide.cost), arena);
        }
        Cut* const cuts = arena.take<Cut>(guide.count + 1);
        if (!cuts || !levels.seek_rivals(loops, bounded.band, arena)) return solve(choose(piece, bound, whole), piece, bound, whole, path);
        const i64 cost = through(cuts, levels.list_cuts(cuts), piece, bound, true, arena, path);
        return cost > bound ? OVER_BOUND : cost;
    }

    // Presumed cut points leave only the guess's gaps and its poor stretches to be aligned exactly.
    i64 link(const Piece& piece, Arena arena, Path& path) const {
        Matches guide;
        if (!guess(piece, false, arena, guide)) return DECLINED;
        Cut* const cuts = arena.take<Cut>(guide.count + 1);
        return cuts ? through(cuts, Levels(rules, piece, guide, 0).list_cuts(cuts), piece, guide.cost, false, arena, path) : DECLINED;
    }

    // Only the sweep can score ambiguity codes. A guess takes them for plain letters, which can only cost more.
    i64 align_with_codes(const Piece& piece, i64 bound, Arena arena, Path& path) const {
        const i64 least = cost_of_codes(rules, piece);
        Matches guide;
        if (Arena own = arena; guess(piece, false, own, guide)) bound = std::min(bound, guide.cost);
        if (!piece.m || !piece.n || strips_time(piece, rules.band(piece, bound + least)) > times.most) return DECLINED;
        const i64 cost = Strips(loops, rules, piece, true, path, cells).run(bound + least, arena);
        return cost < least ? std::min(cost, DECLINED) : cost - least;
    }

    // Adds what `work` writes to a path of its own, unless it fails.
    template <class Work>
    static i64 attempt(Path& path, Work work) {
        Path own{path.runs + path.count, path.capacity - path.count, 0};
        const i64 cost = work(own);
        if (cost < 0 || !own.count) return cost;
        const i64 first = path.count;
        path.add(Kind(own.runs[0] & 3), own.runs[0] >> 2);
        if (path.count == first) std::memmove(own.runs, own.runs + 1, 4 * (own.count - 1));
        path.count += own.count - 1;
        return cost;
    }

  private:
    enum Method { STRAIGHT, FRONTS, MATRIX, STRIPS };
    struct Choice {
        Method method;
        double time;
        Range band;
    };

    bool guess(const Piece& piece, bool closely, Arena& arena, Matches& guide) const {
        const i64 most_runs = std::min(2 * std::min(piece.m, piece.n) + 2, arena.left / 16);
        Arena own = arena;
        // The runs are needed only until they are read, so they lie at the far end.
        own.left = (own.left - 4 * most_runs) & -32;
        Path path{reinterpret_cast<u32*>(own.next + own.left), most_runs, 0};
        if (closely ? link(piece, own, path) < 0 : !Guesser(rules, piece, own).run(path)) return false;
        if (!read_guide(rules, path, own, guide)) return false;
        arena = {own.next, arena.left - (own.next - arena.next)};
        return true;
    }

    // Aligns the parts between the cuts, unless they would take too long.
    i64 through(const Cut* cuts, i64 count, const Piece& piece, i64 bound, bool cuts_again, Arena arena, Path& path) const {
        const auto part_before = [&](i64 k) {
            const Cut before = k ? cuts[k - 1] : Cut{};
            return std::pair(piece.part(before.i + before.length, before.j + before.length, cuts[k].i, cuts[k].j),
                             std::min<i64>(cuts[k].cost - before.cost, bound));
        };
        // A much smaller part has a narrower band, and so fewer rivals.
        const auto is_cut_again = [&](const Piece& part) { return cuts_again && part.m >= LARGE_PART && 2 * part.m <= piece.m; };
        double time = 0;
        for (i64 k = 0; k < count; ++k)
            if (const auto [part, most] = part_before(k); part.m + part.n >= LARGE_PART && !is_cut_again(part))
                time += choose(part, most, arena).time;
        if (time > times.most) return DECLINED;
        i64 total = 0;
        for (i64 k = 0; k < count; ++k) {
            const auto [part, most] = part_before(k);
            const i64 cost = is_cut_again(part) ? align(part, most, arena, path) : solve(choose(part, most, arena), part, most, arena, path);
            if (cost < 0) return cost;
            if (cuts[k].length && !path.add(MATCH, cuts[k].length)) return DECLINED;
            total += cost;
        }
        return total;
    }

    Choice choose(const Piece& piece, i64 bound, const Arena& arena) const {
        if (!piece.m || !piece.n || (piece.m == piece.n && bound < 2 * gaps.cost(1))) return {STRAIGHT, 0, {}};
        const Range band = rules.band(piece, bound);
        Choice best{STRIPS, strips_time(piece, band), band};
        const auto offer = [&](Method method, double time, double bytes) {
            if (time < best.time && bytes <= double(arena.left)) best = {method, time, band};
        };
        const double rows = double(piece.m), width = double(std::min(band.high - band.low, piece.n) + 32);
        const double lines = is_one_line(band) ? 1 : 2, lane = 10 * gaps.extend() * piece.m < 1 << 15 ? 1 : 2;
        offer(MATRIX, rows * (times.matrix_row + times.matrix_cell * width * lines * lane), 2 * lane * ((rows + 2) * width + 6 * double(piece.n + 64)));
        const Wave wave = wave_of(rules, piece, bound);
        const double planes = double(wave.planes()), fronts = double(wave.slots), words = fronts * double(wave.width) * planes;
        offer(FRONTS, times.front * fronts + times.front_cell * words / 2, 4 * words + 32);
        return best;
    }

    double strips_time(const Piece& piece, Range band) const {
        const i64 width = std::min((band.high - band.low + std::abs(piece.n - piece.m)) / 2, piece.n);
        return double(piece.m + 128) * rules.lane_bytes() * (times.strip_row + times.strip_cell * double(width * (1 + gaps.states())));
    }

    i64 solve(const Choice& choice, const Piece& piece, i64 bound, Arena arena, Path& path) const {
        if (bound < gaps.cost(std::abs(piece.n - piece.m))) return OVER_BOUND;
        if (choice.time > times.most) return DECLINED;
        if (choice.method == FRONTS) return by_fronts(loops, rules, piece, bound, false, arena, path, cells);
        if (choice.method == MATRIX) return by_matrix(piece, bound, choice.band, arena, path);
        if (choice.method == STRIPS) return Strips(loops, rules, piece, false, path, cells).run(bound, arena);
        if (!piece.m || !piece.n) return add_gaps(piece.m, piece.n, path) ? gaps.cost(piece.m + piece.n) : DECLINED;
        const i64 mismatches = add_pairs(piece.x, piece.y, piece.m, path);
        return mismatches < 0 ? DECLINED : mismatches * rules.mismatch > bound ? OVER_BOUND : mismatches * rules.mismatch;
    }

    // Whether one line gives the cost of every gap that fits the band.
    bool is_one_line(Range band) const {
        const i64 longest = band.high - band.low;
        return gaps.pieces == 1 || gaps.cost(longest) == gaps.piece[1].open + longest * gaps.piece[1].extend;
    }

    i64 by_matrix(const Piece& piece, i64 bound, Range band, Arena arena, Path& path) const {
        ShortRules gains{};
        gains.gaps = gaps.pieces > 1 && is_one_line(band) ? Gaps{{gaps.piece[1], {}}, 1} : gaps;
        const i64 gap = gains.gaps.extend(), perfect = gap * (piece.m + piece.n);
        gains.match = gains.reach = 2 * gap, gains.mismatch = 2 * gap - rules.mismatch, gains.diagonal_first = rules.diagonal_first;
        for (int k = 0; k < gains.gaps.pieces; ++k) gains.gaps.piece[k].extend -= gap;
        const i64 least = std::max(perfect - bound, -2 * gains.gaps.open());
        const Array x{const_cast<u8*>(piece.x), piece.m, 1}, y{const_cast<u8*>(piece.y), piece.n, 1};
        const ShortResult found = loops.short_matrix(gains, {x, y, least, arena.left, &path, arena.next, band});
        cells += found.cells;
        return found.height == NO_SCORE ? DECLINED : found.height < least ? OVER_BOUND : perfect - found.height;
    }

    // A smaller part takes little time by any method.
    static constexpr i64 LARGE_PART = 512;
    static constexpr i64 FEW_FRONTS = 8;
    // The index of a longer piece leaves the cache, and the engine's seeds are quicker.
    static constexpr i64 LONGEST_CUT = 1 << 18, LONGEST_GUESSED = 1 << 20;

    const Loops& loops;
    const PieceRules& rules;
    const Gaps& gaps;
    const Times& times;
    i64& cells;
};

}  // namespace

i64 align_piece(const Loops& loops, const PieceRules& rules, const Piece& piece, i64 bound, Arena arena, Path& path, i64& cells) {
    // Where deleting a code costs less than pairing it, a cost can be below 0.
    if (bound < 0) return rules.table.data ? DECLINED : OVER_BOUND;
    bound = std::min(bound, rules.gaps.cost(piece.m) + rules.gaps.cost(piece.n));
    const PieceAligner aligner(loops, rules, cells);
    // Codes are harmless where both sides are equal.
    const bool is_equal = !bound && piece.m == piece.n && !std::memcmp(piece.x, piece.y, piece.m);
    const bool has_codes = rules.table.data && !is_equal && (count_codes(piece.x, piece.m) || count_codes(piece.y, piece.n));
    return PieceAligner::attempt(path, [&](Path& own) {
        if (has_codes) return aligner.align_with_codes(piece, bound, arena, own);
        const i64 cost = aligner.try_fronts(piece, bound, arena, own);
        return cost >= 0 ? cost : aligner.align(piece, bound, arena, own = {own.runs, own.capacity, 0});
    });
}

i64 link_piece(const Loops& loops, const PieceRules& rules, const Piece& piece, Arena arena, Path& path, i64& cells) {
    const PieceAligner aligner(loops, rules, cells);
    const i64 bound = rules.gaps.cost(piece.m + piece.n);
    return PieceAligner::attempt(path, [&](Path& own) {
        return piece.m && piece.n ? aligner.link(piece, arena, own) : aligner.align(piece, bound, arena, own);
    });
}

i64 cut_piece(const Loops& loops, const PieceRules& rules, const Piece& piece, const Matches& guide, Arena arena, Cut* cuts) {
    const Range band = rules.band(piece, guide.cost);
    Levels levels(rules, piece, guide, std::min(band.high - band.low, piece.n));
    return levels.seek_rivals(loops, band, arena) ? levels.list_cuts(cuts) - 1 : 0;
}

i64 cost_of_codes(const PieceRules& rules, const Piece& piece) {
    const i64 at = 'A' * rules.table_letters + 'N';
    const i64 gain = rules.table.itemsize == 1 ? rules.table.as<std::int8_t>()[at] : rules.table.as<std::int16_t>()[at];
    return std::max<i64>(2 * rules.gaps.extend() - gain * rules.factor, 0) * count_codes(piece.x, piece.m);
}

i64 count_codes(const u8* letters, i64 size) {
    typedef u8 Letters __attribute__((vector_size(16)));
    typedef u64 Words __attribute__((vector_size(16)));
    const auto is_code = [](auto letter) { return (letter != 'A') & (letter != 'C') & (letter != 'G') & (letter != 'T'); };
    i64 count = 0, at = 0;
    for (; at + 16 <= size; at += 16) {
        const Words codes = Words(is_code(Letters(Words{word_at(letters + at), word_at(letters + at + 8)})));
        if (codes[0] | codes[1]) count += (__builtin_popcountll(codes[0]) + __builtin_popcountll(codes[1])) / 8;
    }
    for (; at < size; ++at) count += is_code(letters[at]);
    return count;
}

}  // namespace hirsch
