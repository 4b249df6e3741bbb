// Aligns a piece with the engine's sweep, as engine/exact/matrix.py does but with no call from Python:
// it keeps a row of suffix scores after every few strips, and traces the path from each to the next.
#pragma once

#include "pieces.hpp"

namespace hirsch {
namespace {

class Strips {
    // The heights of the sweep's wide and narrow strips, and the trace that stays in the cache.
    static constexpr i64 TALL = 384, LOW = 128, CACHED_BYTES = 400'000;

  public:
    // Costs count every letter as a plain one, unless the piece `has_codes`.
    Strips(const Loops& loops, const PieceRules& rules, const Piece& piece, bool has_codes, Path& path, i64& cells)
        : loops(loops), rules(rules), piece(piece), lane(rules.lane_bytes()), planes(1 + rules.gaps.states()), path(path), cells(cells) {
        const i64 factor = rules.factor, gap = rules.gaps.extend();
        grid.x = {const_cast<u8*>(piece.x), piece.m, 1}, grid.y = {const_cast<u8*>(piece.y), piece.n, 1};
        grid.reverse = grid.plain_bases = true, grid.gaps = rules.gaps;
        grid.match = 2 * gap / factor, grid.mismatch = (2 * gap - rules.mismatch) / factor;
        for (int k = 0; k < rules.gaps.pieces; ++k)
            grid.gaps.piece[k] = {rules.gaps.piece[k].open / factor, (rules.gaps.piece[k].extend - gap) / factor};
        if (has_codes) grid.table = rules.table, grid.table_letters = rules.table_letters;
    }

    i64 run(i64 bound, Arena arena) {
        const i64 perfect = rules.gaps.extend() * (piece.m + piece.n), lowered = perfect - bound;
        best = floor = lowered / rules.factor + (lowered % rules.factor > 0);
        const Range band = rules.band(piece, bound);
        i64 zero = 0;
        const Array cell{&zero, 1, lane};
        const Row corner = start = {0, 0, 0, cell, {cell, cell}, planes - 1};
        // Kept rows narrow towards the start. They are spaced so as to take about half of the room.
        const i64 row_bytes = planes * lane * (std::min(band.high - band.low, piece.n) + TALL);
        spacing = TALL * (1 + piece.m / TALL * row_bytes / (arena.left + 1));
        if (!write_path_to(corner, band, arena)) return best < floor ? OVER_BOUND : DECLINED;
        if (start.first < piece.n && !path.add(INSERTION, piece.n - start.first)) return DECLINED;
        return perfect - best * rules.factor;
    }

  private:
    // Moves `start` down to a row of suffix scores.
    bool write_path_to(const Row& goal, Range band, const Arena arena) {
        for (i64 rows; (rows = piece.m - start.i - goal.i) > 0;) {
            if (band = viable(goal, rows, band); band.low > band.high) return best = floor - 1, false;
            const Block all = block(goal, rows, band);
            const i64 width = std::min(all.high - all.low + std::min(rows, LOW), all.last - all.first);
            const i64 traced = 2 * grid.gaps.pieces * (rows + 3) * (width + 32) + 32;
            Arena own = arena;
            Row row;
            if ((rows <= LOW || traced * lane <= CACHED_BYTES) && (traced + planes * (all.last - all.first + 1)) * lane + 64 <= own.left) {
                const Array trace{own.take<u8>(traced * lane), traced, lane};
                return sweep(goal, all, trace, own, row) && walk(all, trace, row);
            }
            const i64 step = rows > spacing ? spacing : rows > TALL ? TALL : rows > LOW ? LOW : rows / 2;
            if (!step || !sweep(goal, block(goal, step, band), {}, own, row) || !write_path_to(row, band, own)) return false;
        }
        return true;
    }

    // The diagonals that a best path can touch between `start` and `goal`. It moves one diagonal at a
    // time, so it cannot pass one that is ruled out, and a narrow band is found without a look at a wide one.
    Range viable(const Row& goal, i64 rows, Range within) const {
        const i64 least = best - grid.match * rows - 3 * grid.gaps.open(), steepest = grid.match + 2 * grid.gaps.open() + 1;
        const auto among = [&](Range some) {
            return loops.viable({start, grid.match, 0, 1}, {goal, grid.match, 0, 1}, piece.n - piece.m, least, steepest, some);
        };
        for (i64 own = start.first - start.i, reach = LOW; start.i && 4 * reach < within.high - within.low; reach *= 2) {
            const Range near = among({own - reach, own + reach});
            if (own - reach < near.low && near.high < own + reach) return {std::max(near.low, within.low), std::min(near.high, within.high)};
        }
        return among(within);
    }

    // These diagonals in the next rows above `goal`, as a sweep from the end counts them.
    Block block(const Row& goal, i64 rows, Range diagonals) const {
        const i64 shift = piece.n - piece.m, low = shift - diagonals.high, high = shift - diagonals.low;
        const i64 last = std::max(std::min(piece.n - start.first, goal.i + rows + high), goal.first);
        return {goal.i, goal.i + rows, low, high, std::min(std::max(goal.first, goal.i + low), last), last};
    }

    bool sweep(const Row& from, const Block& block, const Array& trace, Arena& arena, Row& to) const {
        const i64 columns = block.last - block.first + 1, left = block.left(block.bottom);
        u8* const lanes = arena.take<u8>(planes * columns * lane);
        if (!lanes) return false;
        const i64 score = loops.sweep({grid, from, block, {lanes, planes * columns, lane}, 1, trace});
        const auto plane = [&](i64 k) {
            return Array{lanes + (std::min<i64>(k, planes - 1) * columns + left - block.first) * lane, block.last - left + 1, lane};
        };
        to = {block.bottom, left, score, plane(0), {plane(1), plane(2)}, planes - 1};
        cells += (block.bottom - block.top) * std::min(block.high - block.low + 1, columns);
        return score != NO_SCORE;
    }

    bool walk(const Block& block, const Array& trace, const Row& suffixes) {
        Range columns;
        if ((best = loops.meet(start, suffixes, piece.n, grid.gaps, columns)) < floor) return false;
        Place place{block.bottom, piece.n - start.first, start.score};
        if (!loops.walk(grid, block, trace, rules.diagonal_first, place, path)) return false;
        start.i = piece.m - place.i, start.first = piece.n - place.j, start.score = place.score;
        for (int k = 0; k < planes - 1; ++k) saved[k] = grid.gaps.saved(k, path.ends_in(DELETION)), start.gap_steps[k].data = saved + k;
        return true;
    }

    const Loops& loops;
    const PieceRules& rules;
    const Piece piece;
    const int lane, planes;
    Path& path;
    i64& cells;
    Grid grid{};
    Row start{};   // the cell that the path has reached
    i64 saved[2];  // its gap steps, whose lowest bytes serve as a lane
    i64 floor = 0, best = 0, spacing = 0;
};

}  // namespace
}  // namespace hirsch
