// Aligns many short pieces of one pair in a single call.
#pragma once

#include "scratch.hpp"
#include "short_fronts.hpp"

namespace hirsch {

// Wavefronts take the similar pieces, and a kept matrix the others. They share `room` bytes, since
// fresh pages for each piece would take longer than the work.
class ShortPieces {
  public:
    ShortPieces(const Loops& loops, const Wave& whole, i64 room, bool diagonal_first)
        : loops(loops), whole(whole), room(room), gap(whole.gaps.extend()) {
        rules.match = rules.reach = 2 * gap, rules.mismatch = 2 * gap - whole.mismatch;
        rules.gaps = whole.gaps, rules.diagonal_first = diagonal_first;
        for (int piece = 0; piece < rules.gaps.pieces; ++piece) rules.gaps.piece[piece].extend -= gap;
    }

    // Adds the path between two corners, each a row and a column. Returns its cost, or DECLINED.
    i64 align(const i64* corners, i64 bound, Path& path) {
        const i64 top = corners[0], left = corners[1], bottom = corners[2], right = corners[3];
        if (top < 0 || left < 0 || bottom < top || right < left || bottom > whole.m || right > whole.n) return DECLINED;
        Wave wave = whole;
        wave.x += top, wave.y += left, wave.m = bottom - top, wave.n = right - left;
        if (bound < 0 || (!memory && !(memory = Scratch(room)))) return DECLINED;
        // A path of its own, or a gap that ends the piece before would seem to be open still.
        Path own{path.runs + path.count, path.capacity - path.count, 0};
        // Each plane of a front takes about as long as two rows of the matrix.
        const i64 quick = std::min(wave.m, wave.n) / (2 * wave.planes()), highest = highest_cost(wave, room / 4);
        i64 cost = by_fronts(wave, bound, std::min(quick, highest), own);
        if (cost < 0) cost = by_matrix(wave, bound, own);
        if (cost < 0 && quick < highest) cost = by_fronts(wave, bound, highest, own);
        for (i64 run = 0; cost >= 0 && run < own.count; ++run) path.add(Kind(own.runs[run] & 3), own.runs[run] >> 2);
        return cost;
    }

  private:
    i64 by_fronts(Wave wave, i64 bound, i64 highest, Path& path) {
        wave.fronts = memory.as<std::int32_t>(), path.count = 0;
        return align_by_fronts(loops, wave, bound, highest, room / 4, rules.diagonal_first, path);
    }

    i64 by_matrix(const Wave& wave, i64 bound, Path& path) {
        const i64 m = wave.m, n = wave.n, perfect = gap * (m + n);
        // A band that is sure to outgrow the room is not worth a first, narrow sweep.
        const i64 diagonals = bound == UNKNOWN_COST ? std::abs(n - m) + 2 * whole.depth() : bound / gap;
        if (!m || !n || 2 * m * std::min(diagonals, n) > room) return DECLINED;
        path.count = 0;
        const i64 least = std::max(perfect - bound, -2 * rules.gaps.open());
        const Array x{const_cast<u8*>(wave.x), m, 1}, y{const_cast<u8*>(wave.y), n, 1};
        const i64 gain = loops.short_matrix(rules, {x, y, least, room, &path, memory.as<u8>()}).height;
        return gain < least ? DECLINED : perfect - gain;
    }

    const Loops& loops;
    const Wave whole;
    const i64 room, gap;
    ShortRules rules{};
    Scratch memory;
};

}  // namespace hirsch
