// A piece: a global pair with costs, which one call aligns. See PieceRules in ../interface.py.
#pragma once

#include "scratch.hpp"

namespace hirsch {

struct Piece {
    const u8 *x, *y;
    i64 m, n;

    Piece part(i64 top, i64 left, i64 bottom, i64 right) const { return {x + top, y + left, bottom - top, right - left}; }
};

using Int = std::int32_t;

// A guide, as its runs of matches and the cost before each.
struct Matches {
    Int *i, *j, *length, *costs;
    i64 count, cost, gaps;
};

// Matches in a row that every optimal path holds, and the guide's cost up to them.
struct Cut {
    Int i, j, length, cost;
};

struct Times {
    double front, front_cell, matrix_row, matrix_cell, strip_row, strip_cell, cutting_row, most;
};

struct PieceRules {
    i64 mismatch;
    Gaps gaps;
    i64 factor;   // one gain is this many costs
    Array table;  // in gains, if there may be ambiguity codes
    i64 table_letters;
    bool diagonal_first;
    Times times;

    int lane_bytes() const { return 2 * (gaps.extend() + gaps.open()) / factor + 1 < 128 ? 1 : 2; }

    // The diagonals that a path of this cost can reach: it pays for one gap there and one back.
    Range band(const Piece& piece, i64 cost) const {
        const i64 shift = piece.n - piece.m;
        i64 stray = 0;
        for (int longer = 0; longer < gaps.pieces; ++longer) {
            for (int shorter = longer; shorter < gaps.pieces; ++shorter) {
                const Gap there = gaps.piece[longer], back = gaps.piece[shorter];
                const i64 left = cost - there.open - back.open - there.extend * std::abs(shift);
                if (left > 0) stray = std::max(stray, left / (there.extend + back.extend));
            }
        }
        return {std::max(std::min<i64>(shift, 0) - stray, -piece.m), std::min(std::max<i64>(shift, 0) + stray, piece.n)};
    }
};

constexpr i64 DECLINED = -1, OVER_BOUND = -2;

// Adds the path that the tie rule picks, and returns its cost. Adds nothing if that is OVER_BOUND, or
// if the piece is DECLINED for lack of time or room.
i64 align_piece(const Loops&, const PieceRules&, const Piece&, i64 bound, Arena, Path&, i64& cells);

// The same for a path that is good but may not be the best. It takes a code for a plain letter.
i64 link_piece(const Loops&, const PieceRules&, const Piece&, Arena, Path&, i64& cells);

// Lists the cuts that a guide proves, and counts them. `cuts` has room for one more than it has runs.
i64 cut_piece(const Loops&, const PieceRules&, const Piece&, const Matches& guide, Arena, Cut* cuts);

// What a pair costs at least, for each ambiguity code of x. Bounds and costs leave that out. It needs the table.
i64 cost_of_codes(const PieceRules&, const Piece&);

// How many letters are not A, C, G or T.
i64 count_codes(const u8* letters, i64 size);

}  // namespace hirsch
