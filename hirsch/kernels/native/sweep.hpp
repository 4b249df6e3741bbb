// A sweep: cuts a block into strips, gives each its boundaries, and runs them on one thread or more.
#pragma once

#include "bit_strip.hpp"
#include "lane_strip.hpp"

namespace hirsch {
namespace {

constexpr int NARROW_ROWS = 4;
// From these widths on, a taller strip gains more speed than it wastes on cells outside the band.
constexpr i64 WIDE_BAND = 700, BIT_BAND = 500;

// The lanes that a traced strip stores: p and q, for each row and step.
template <class Lane>
i64 traced_size(i64 rows, i64 width) {
    const i64 lanes = (rows + NARROW_ROWS - 1) / NARROW_ROWS;
    return width ? 2 * NARROW_ROWS * lanes * (width + Vectors<Lane>::LANES - 1) : 0;
}

template <class Lane, bool AFFINE, bool TABLE>
class Sweeper {
    using Narrow = LaneStrip<Lane, AFFINE, TABLE, NARROW_ROWS, 1, Extra::NONE>;
    using Traced = LaneStrip<Lane, AFFINE, TABLE, NARROW_ROWS, 1, Extra::TRACE>;
    using Wide = std::conditional_t<sizeof(Lane) <= 2, LaneStrip<Lane, AFFINE, TABLE, 6, 2, Extra::NONE>, Narrow>;
    using Local = LaneStrip<Lane, AFFINE, TABLE, 4, 2, Extra::HEIGHTS>;
    static constexpr bool HAS_BITS = sizeof(Lane) == 1 && !AFFINE && !TABLE;

  public:
    explicit Sweeper(const Sweep& sweep)
        : sweep(sweep), block(sweep.block), o(sweep.grid.gap_open), trace(sweep.trace.as<Lane>()),
          h(sweep.steps.as<Lane>()), p(AFFINE ? sweep.gap_steps.as<Lane>() : h) {}

    i64 run() {
        start_row();
        if (sweep.threads > 1) {
            run_together(sweep.threads, [](void* self, int worker, int workers) {
                static_cast<Sweeper*>(self)->run_strips(worker, workers);
            }, this);
        } else {
            run_strips(0, 1);
        }
        move_to(block.left(block.bottom));
        return out_of_room ? NO_SCORE : score;
    }

  private:
    // Copies in what the block holds of the given row, and sets the rest to a horizontal gap.
    void start_row() {
        const Row& from = sweep.from;
        const i64 skipped = std::min(block.first, from.last()) - from.first;
        score = from.score + sum(from.steps.as<Lane>() + 1, skipped);
        column = block.first;
        known = std::clamp(from.last(), block.first, block.right(block.top));
        const i64 copied = block.first > from.last() ? 0 : known - block.first + 1;
        if (!copied) score -= o;
        std::fill(std::copy_n(from.steps.as<Lane>() + skipped, copied, h), h + sweep.steps.size, 0);
        if constexpr (AFFINE)
            std::fill(std::copy_n(from.gap_steps.as<Lane>() + skipped, copied, p), p + sweep.steps.size, 0);
        if (sweep.starts == ANYWHERE) score = std::max(score, floor(block.top, column));
        if (block.top == block.bottom) extend(block.top, block.last);
    }

    i64 floor(i64 i, i64 j) const { return sweep.free_gain * (i + j); }
    i64 score_at(i64 j) const { return score + sum(h + (column - block.first) + 1, j - column); }

    void move_to(i64 j) {
        score = score_at(j);
        column = j;
    }

    void extend(i64 i, i64 right) {
        if (known >= right) return;
        const i64 at = known + 1 - block.first;
        h[at] = p[at] = Lane(-o);
        if (sweep.starts == ANYWHERE) {
            i64 left = score_at(known);
            const i64 in_gap = left - o;
            for (i64 j = known + 1; j <= right; ++j) {
                const i64 here = std::max(in_gap, floor(i, j));
                h[j - block.first] = p[j - block.first] = Lane(here - left);
                left = here;
            }
        }
        known = right;
    }

    i64 strip_height(i64 top) const {
        const i64 rows = block.bottom - top, band = std::min(block.high - block.low, block.last - block.first);
        if (sweep.stops == ANYWHERE) return std::min<i64>(rows, Local::HEIGHT);
        const bool plain = !sweep.trace.data;
        if (HAS_BITS && plain && sweep.starts == FIXED && sweep.stops == FIXED && suits_bits(sweep) &&
            band >= BIT_BAND && rows >= BIT_HEIGHT)
            return BIT_HEIGHT;
        if (plain && band >= WIDE_BAND && rows >= Wide::HEIGHT) return Wide::HEIGHT;
        return std::min<i64>(rows, Narrow::HEIGHT);
    }

    // Workers take strips in turn. Each follows the strip above it along the same working row.
    void run_strips(int worker, int workers) {
        i64 index = 0;
        for (i64 top = block.top, rows; top < block.bottom && !out_of_room; top += rows, ++index) {
            rows = strip_height(top);
            if (index % workers != worker) continue;
            const i64 left = block.left(top), at = left + 1 - block.first;
            Baton* above = workers > 1 && index ? &batons[(index - 1) % workers] : nullptr;
            Baton* own = workers > 1 ? &batons[worker] : nullptr;
            const Strip<Lane> strip{sweep, top, rows, left, block.right(top + rows) - left,
                                    h + at, p + at, above, own, index * 2 * LONGEST};
            run_strip(strip);
            strip.pass(LONGEST);
        }
    }

    void run_strip(const Strip<Lane>& strip) {
        const i64 right = strip.left + strip.width, at = strip.left - block.first;
        strip.wait_for(strip.left);
        extend(strip.top, right);
        move_to(strip.left);
        const bool stops_on_edge = sweep.stops == EDGE && right == sweep.grid.y.size;
        const i64 corner = stops_on_edge ? score_at(right) : 0;

        // Down the boundary column runs a vertical gap, unless a path may start there.
        const i64 above = score, in_gap = score - o + (p[at] - h[at]);
        const bool may_start = sweep.starts == ANYWHERE || (sweep.starts == EDGE && strip.left == 0);
        const bool listed = may_start || sweep.stops == ANYWHERE;
        i64 boundary[std::max(Wide::HEIGHT, Local::HEIGHT) + 1];
        boundary[0] = above;
        for (i64 row = 1; listed && row <= strip.rows; ++row)
            boundary[row] = may_start ? std::max(in_gap, floor(strip.top + row, strip.left)) : in_gap;
        score = listed ? boundary[strip.rows] : in_gap;
        h[at] = 0;
        p[at] = Lane(std::max<i64>(in_gap - (score - o), 0));

        const auto run = [&](auto* kind) {
            std::remove_pointer_t<decltype(kind)> lanes(strip, in_gap - above, listed ? boundary : nullptr, trace);
            lanes.run();
            i64 edge = corner;
            for (int row = 0; stops_on_edge && row < strip.rows; ++row) {
                edge += lanes.last_step(row);
                sweep.best_stops[strip.top - block.top + row] = edge - floor(strip.top + row + 1, right);
            }
        };
        if (sweep.stops == ANYWHERE) {
            if constexpr (sizeof(Lane) > 1) run(static_cast<Local*>(nullptr));
        } else if (trace) {
            const i64 size = traced_size<Lane>(strip.rows, strip.width);
            const i64 room = sweep.trace.size - (trace - sweep.trace.as<Lane>());
            out_of_room = size + Vectors<Lane>::LANES > room;
            if (out_of_room) return;
            run(static_cast<Traced*>(nullptr));
            trace += size;
        } else if (strip.rows <= Narrow::HEIGHT) {
            run(static_cast<Narrow*>(nullptr));
        } else if (strip.rows == Wide::HEIGHT) {
            run(static_cast<Wide*>(nullptr));
        } else if constexpr (HAS_BITS) {
            run_bits(strip);
        }
    }

    const Sweep& sweep;
    const Block& block;
    const i64 o;
    Lane* trace;
    Lane *const h, *const p;
    i64 score = 0, column = 0;  // one cell of the working row, from which its steps count
    i64 known = 0;              // the last column that holds a step
    bool out_of_room = false;
    Baton batons[MOST_THREADS];
};

i64 sweep(const Sweep& job) {
    return with_lane(job.steps.itemsize, [&](auto zero) {
        using Lane = decltype(zero);
        if (job.grid.table.data)
            return job.grid.gap_open ? Sweeper<Lane, true, true>(job).run() : Sweeper<Lane, false, true>(job).run();
        return job.grid.gap_open ? Sweeper<Lane, true, false>(job).run() : Sweeper<Lane, false, false>(job).run();
    });
}

}  // namespace
}  // namespace hirsch
