// The traceback through a block whose sweep stored p and q for every cell.
#pragma once

#include "sweep.hpp"

namespace hirsch {
namespace {

template <class Lane>
bool walk_lanes(const Grid& grid, const Block& block, const Array& trace, bool diagonal_first,
                Place& place, Path& path) {
    constexpr i64 N = Vectors<Lane>::LANES, HEIGHT = N * NARROW_ROWS;
    const auto rows_from = [&](i64 top) { return std::min(HEIGHT, block.bottom - top); };
    const auto size_from = [&](i64 top) {
        return traced_size<Lane>(rows_from(top), block.right(top + rows_from(top)) - block.left(top));
    };
    const auto gain_of = [&](u32 a, u32 b) -> i64 {
        if (!grid.table.data) return a == b ? grid.match : grid.mismatch;
        const i64 last = grid.table_letters - 1;
        return grid.table.as<Lane>()[std::min<i64>(a, last) * (last + 1) + std::min<i64>(b, last)];
    };
    const i64 o = grid.gap_open;
    i64 offset = 0, top = block.top;
    for (; top < block.bottom; top += HEIGHT) offset += size_from(top);
    if (offset > trace.size) return false;

    auto [i, j, came_by, score] = place;
    while (i > block.top) {
        top -= HEIGHT;
        offset -= size_from(top);
        const i64 rows = rows_from(top), lanes = (rows + NARROW_ROWS - 1) / NARROW_ROWS;
        const i64 left = block.left(top);
        if (j < left || j > block.right(top + rows)) return false;
        while (i > top) {
            Kind kind = DELETION;
            i64 gain = came_by == DELETION ? 0 : -o;
            if (j > left) {
                const u64 slot = i - 1 - top + HEIGHT - rows, lag = slot / NARROW_ROWS;
                const u64 step = j - 1 - left + lag;
                const Lane* cell = trace.as<Lane>() + offset +
                                   (step * NARROW_ROWS + slot % NARROW_ROWS) * 2 * lanes + (N - 1 - lag);
                const u32 a = grid.x_at(i - 1), b = grid.y_at(j - 1);
                const i64 pair = gain_of(a, b), insertion_gain = came_by == INSERTION ? 0 : -o;
                const i64 deletion = cell[0] + gain, insertion = cell[lanes] + insertion_gain;
                if (pair + diagonal_first > std::max(deletion, insertion)) {
                    kind = a == b ? MATCH : MISMATCH, gain = pair;
                } else if (insertion > deletion) {
                    kind = INSERTION, gain = insertion_gain;
                }
            }
            if (!path.add(kind, 1)) return false;
            i -= kind != INSERTION, j -= kind != DELETION;
            came_by = kind, score += gain;
        }
    }
    place = {i, j, came_by, score};
    return true;
}

bool walk(const Grid& grid, const Block& block, const Array& trace, bool diagonal_first, Place& place,
          Path& path) {
    return with_lane(trace.itemsize, [&](auto zero) {
        return walk_lanes<decltype(zero)>(grid, block, trace, diagonal_first, place, path);
    });
}

}  // namespace
}  // namespace hirsch
