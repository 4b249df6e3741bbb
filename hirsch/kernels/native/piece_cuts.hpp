// Cut points in a piece. docs/proofs.md has the proof, under "Inside a piece".
#pragma once

#include "pieces.hpp"

namespace hirsch {
namespace {

// False if there is no room.
bool read_guide(const PieceRules& rules, const Path& path, Arena& arena, Matches& guide) {
    const i64 most = path.count / 2 + 1;
    Int* const table = arena.take<Int>(4 * most);
    if (!table) return false;
    guide = {table, table + most, table + 2 * most, table + 3 * most, 0, 0, 0};
    for (i64 run = 0, i = 0, j = 0; run < path.count; ++run) {
        const Kind kind = Kind(path.runs[run] & 3);
        const i64 length = path.runs[run] >> 2, at = guide.count;
        if (kind == MATCH) guide.i[at] = i, guide.j[at] = j, guide.length[at] = length, guide.costs[at] = guide.cost, ++guide.count;
        else guide.cost += kind == MISMATCH ? length * rules.mismatch : rules.gaps.cost(length);
        guide.gaps += kind >= DELETION;
        i += kind == INSERTION ? 0 : length, j += kind == DELETION ? 0 : length;
    }
    return guide.cost <= LONGEST;
}

// A detour costs at least `rate` for each two letters that it passes, less what rivals gain it in its
// rows, less `slack`. Unless the rivals are sought, that is only presumed.
class Levels {
    // Rates and levels are whole numbers of this fraction of a cost.
    static constexpr i64 SCALE = 64;

  public:
    // The rate is as high as it can be while chance makes few rivals in a band of this width.
    Levels(const PieceRules& rules, const Piece& piece, const Matches& guide, i64 width) : rules(rules), piece(piece), guide(guide) {
        const i64 gap = rules.gaps.cost(1), edit = std::min(rules.mismatch, gap);
        const auto log2 = [](i64 value) { return 63 - __builtin_clzll(value | 1); };
        const i64 by_chance = ((log2(width) + 2) * edit + 2 * gap - 1) / (2 * gap);
        // A lower rate is quicker to prove on a long piece, and may be plenty.
        const i64 plenty = std::min(piece.m * edit / (PLENTY * guide.cost + 1), i64{log2(piece.n)} / 2 + 3);
        rate = std::min(SCALE * edit / std::max({by_chance, plenty, SHORTEST}), 2 * SCALE * rules.gaps.extend()) & -2;
        slack = SCALE * gap - rate / 2;
    }

    // The share of the rate that the guide's cost uses up. Cut points are rare as it nears 1.
    double load() const { return double(SCALE * guide.cost) / double(rate * piece.m); }

    // False if that takes too much time or room.
    bool seek_rivals(const Loops& loops, Range band, Arena arena) {
        if (!guide.count || rate * piece.m > LONGEST || !(gains = arena.take<Int>(piece.m + 1))) return false;
        // Past so many steps, as in a tandem repeat, a sweep of the band is as quick.
        const i64 most_steps = piece.m * (16 + (band.high - band.low) / 64);
        return loops.rival_gains({piece.x, piece.y, piece.m, piece.n, band, rate, SCALE * rules.mismatch, slack,
                                  guide.i, guide.j, guide.length, guide.count, most_steps, gains}, arena);
    }

    // Lists them, with the far corner as the last, and returns how many there are. `cuts` has room for
    // one more than the guide has runs.
    i64 list_cuts(Cut* cuts) const {
        // Levels fall along a run, so a detour does best to return at a run's start, and to leave at its end.
        // Until it is written, the cut of a run holds the highest level at which one can return after the run.
        i64 highest = level(guide.cost, piece.m, piece.n);
        for (i64 run = guide.count - 1; run >= 0; --run) {
            std::memcpy(cuts + run, &highest, sizeof highest);
            highest = std::max(highest, level_in(run, 0));
        }
        i64 count = 0, lowest = 0;
        for (i64 run = 0; run < guide.count; ++run) {
            std::memcpy(&highest, cuts + run, sizeof highest);
            if (lowest - slack > highest) {
                // No detour from an earlier run returns after `first`, and none to a later run leaves before `last`.
                i64 first = 0, last = guide.length[run] - 1;
                for (i64 over; first <= last && (over = level_in(run, first + 1) - (lowest - slack)) >= 0;) first += 1 + over / rate;
                for (i64 under; first <= last && (under = highest - (level_in(run, last) - slack)) >= 0;) last -= 1 + under / rate;
                if (first <= last) cuts[count++] = {Int(guide.i[run] + first), Int(guide.j[run] + first), Int(last - first + 1), guide.costs[run]};
            }
            lowest = std::min(lowest, level_in(run, guide.length[run]));
        }
        cuts[count] = {Int(piece.m), Int(piece.n), 0, Int(guide.cost)};
        return count + 1;
    }

  private:
    // The rate is an edit for every SHORTEST letters or more, and need not be over PLENTY times the guide's.
    static constexpr i64 SHORTEST = 4, PLENTY = 4;

    i64 level(i64 cost, i64 i, i64 j) const { return SCALE * cost - rate / 2 * (i + j) + (gains ? gains[i] : 0); }
    i64 level_in(i64 run, i64 matches) const { return level(guide.costs[run], guide.i[run] + matches, guide.j[run] + matches); }

    const PieceRules& rules;
    const Piece piece;
    const Matches& guide;
    i64 rate, slack;
    Int* gains = nullptr;
};

}  // namespace
}  // namespace hirsch
