// The kernel: a strip with one cell in each vector lane.
//
// With h the step along the row above and v the step down the column to the left, p and q the same
// for paths inside a vertical or horizontal gap, s the pair's gain and o the cost of opening a gap:
//
//     z = max(s + o, p, q) - o     h' = z - v     p' = max(z, p) - v
//                                  v' = z - h     q' = max(z, q) - h
//
// With linear gaps o is 0, p is h and q is v. Each lane owns ROWS rows in a row, and runs one
// column behind the lane above it, so a step needs one load of y and one shift. Lane 0 is lowest.
#pragma once

#include "strip.hpp"

namespace hirsch {
namespace {

enum class Extra { NONE, TRACE, HEIGHTS };

template <class Lane, bool AFFINE, bool TABLE, int ROWS, int CHAINS, Extra EXTRA>
class LaneStrip {
    using V = Vectors<Lane>;
    using Vector = typename V::Vector;
    static constexpr int N = V::LANES, LANES = N * CHAINS, CELLS = ROWS * CHAINS;
    static constexpr int TILE = 256 / sizeof(Lane), WINDOW = TILE + LANES + V::SQUARE;
    static constexpr bool HEIGHTS = EXTRA == Extra::HEIGHTS;

  public:
    static constexpr int HEIGHT = LANES * ROWS;

    // `boundary` holds the score of each row at the strip's left column, after the row above.
    // Where it is null, the first row steps by `first_step` and the others by nothing.
    LaneStrip(const Strip<Lane>& strip, i64 first_step, const i64* boundary, Lane* trace)
        : strip(strip), grid(strip.sweep.grid), unused(HEIGHT - strip.rows), trace(trace),
          masked(unused || boundary || strip.sweep.stops != FIXED) {
        Lane letters[HEIGHT] = {};
        strip.read_x(letters + unused);
        for (int lane = 0; lane < LANES; ++lane)
            UNROLLED for (int r = 0; r < ROWS; ++r) x[r][lane] = letters[(LANES - 1 - lane) * ROWS + r];
        if (unused) for (int row = 0; row < unused; ++row) cell(skipped, row - unused) = -1;
        cell(v, 0) = Lane(first_step);
        for (int row = 0; boundary && row < strip.rows; ++row) {
            cell(v, row) = Lane(boundary[row + 1] - boundary[row]);
            if constexpr (HEIGHTS) {
                base[row] = boundary[row + 1] - free_gain() * (strip.top + row + 1 + strip.left);
                cell(depth, row) = Lane(free_gain());
            }
        }
        std::memcpy(q, v, sizeof v);
        // Before its first column a lane sees the largest step there is, which leaves v at 0.
        const Lane largest = std::numeric_limits<Lane>::max();
        std::fill_n(h, LANES, Lane(largest - grid.gap_open));
        std::fill_n(p, LANES, largest);
        if constexpr (TABLE) point_at_profile();
    }

    void run() {
        const i64 steps = strip.width ? strip.width + LANES - 1 : 0;
        for (i64 t = 0; t < steps; t += TILE) {
            const int count = std::min<i64>(TILE, steps - t);
            const i64 lowest = t - (LANES - 1);
            strip.wait_for(strip.left + std::min(t + count, strip.width));
            strip.read_y(lowest, count + LANES + V::SQUARE, y);
            strip.read_row(strip.steps, t, count, h_in);
            if constexpr (AFFINE) strip.read_row(strip.gap_steps, t, count, p_in);
            if constexpr (TABLE) fill_profile(count + LANES + V::SQUARE);
            if constexpr (HEIGHTS) rebase();
            if (masked && (unused || lowest < 0 || t + count > strip.width)) {
                for (int k = 0; k < count + LANES; ++k) active[k] = -(u64(lowest + k) < u64(strip.width));
                tile<true>(count);
            } else {
                tile<false>(count);
            }
            strip.write_row(strip.steps, lowest, count, h_out);
            if constexpr (AFFINE) strip.write_row(strip.gap_steps, lowest, count, p_out);
            strip.pass(strip.left + std::max<i64>(lowest + count, 0));
            if constexpr (HEIGHTS) note_best();
        }
    }

    // After run(): the step down to this row in the strip's last column.
    i64 last_step(int row) { return cell(v, row); }

  private:
    using Cells = Lane[ROWS][LANES];

    Lane& cell(Cells& cells, int row) const {
        return cells[(row + unused) % ROWS][LANES - 1 - (row + unused) / ROWS];
    }

    i64 free_gain() const { return strip.sweep.free_gain; }

    template <bool MASKED>
    __attribute__((noinline)) void tile(int count) {
        const Vector o = V::all(Lane(grid.gap_open)), slope = V::all(Lane(free_gain()));
        const Vector match = V::all(Lane(grid.match)) + o, mismatch = V::all(Lane(grid.mismatch)) + o;
        const int traced_lanes = (strip.rows + ROWS - 1) / ROWS;
        Lane* traced = trace;
        Vector hs[CHAINS], ps[CHAINS], vs[ROWS][CHAINS];
        std::memcpy(hs, h, sizeof hs);
        std::memcpy(ps, p, sizeof ps);
        std::memcpy(vs, v, sizeof vs);
        for (int t = 0; t < count; ++t) {
            if (TABLE && t % V::SQUARE == 0) look_up_gains(t);
            UNROLLED for (int c = 0; c < CHAINS; ++c) {
                hs[c] = V::shift(hs[c], c + 1 < CHAINS ? hs[(c + 1) % CHAINS] : V::load_first(h_in + t));
                if constexpr (AFFINE)
                    ps[c] = V::shift(ps[c], c + 1 < CHAINS ? ps[(c + 1) % CHAINS] : V::load_first(p_in + t));
            }
            UNROLLED for (int r = 0; r < ROWS; ++r) UNROLLED for (int c = 0; c < CHAINS; ++c) {
                const int at = c * N;
                const Vector h0 = hs[c], v0 = vs[r][c];
                const Vector p0 = AFFINE ? ps[c] : h0, q0 = AFFINE ? V::load(q[r] + at) : v0;
                const Vector live = MASKED ? V::load(active + t + at) : V::all(-1);
                const Vector skip = MASKED ? V::load(skipped[r] + at) : V::all(0);
                const auto update = [&](Lane* state, Vector value) {
                    V::store(state, MASKED ? V::pick(live, value, V::load(state)) : value);
                };
                Vector z;
                if constexpr (TABLE) z = gains[t % V::SQUARE][r * CHAINS + c];
                else z = V::load(x[r] + at) == V::load(y + t + at) ? match : mismatch;
                z = V::max(V::max(z, q0), p0);
                if constexpr (AFFINE) z = V::settled(z - o);
                if constexpr (HEIGHTS) {
                    const Vector left = V::load(depth[r] + at);
                    z = V::max(z, v0 + left);
                    const Vector here = left + slope + v0 - z;
                    update(depth[r] + at, here);
                    update(least_depth[r] + at, V::min(V::load(least_depth[r] + at), here));
                }
                if constexpr (EXTRA == Extra::TRACE) {
                    V::store(traced, p0);
                    V::store(traced + traced_lanes, q0);
                    traced += 2 * traced_lanes;
                }
                hs[c] = MASKED ? V::pick(skip, h0, z - v0) : z - v0;
                vs[r][c] = MASKED ? V::pick(live, z - h0, v0) : z - h0;
                if constexpr (AFFINE) {
                    ps[c] = MASKED ? V::pick(skip, p0, V::max(z, p0) - v0) : V::max(z, p0) - v0;
                    update(q[r] + at, V::max(z, q0) - h0);
                }
            }
            h_out[t] = hs[0][0];
            if constexpr (AFFINE) p_out[t] = ps[0][0];
        }
        std::memcpy(h, hs, sizeof hs);
        std::memcpy(p, ps, sizeof ps);
        std::memcpy(v, vs, sizeof vs);
        trace = traced;
    }

    // With a table, each letter's gains are laid out along y, then transposed into lanes.
    Lane table_index(Lane letter) const { return Lane(std::min<u64>(letter, grid.table_letters - 1)); }

    void point_at_profile() {
        for (int r = 0; r < ROWS; ++r)
            for (int lane = 0; lane < LANES; ++lane)
                lane_gains[r][lane] = profile[table_index(x[r][lane])] + lane;
    }

    void fill_profile(int count) {
        const int letters = grid.table_letters;
        const Lane o = Lane(grid.gap_open);
        for (int k = 0; k < count; ++k) y[k] = table_index(y[k]);
        for (int letter = 0; letter < letters; ++letter) {
            const Lane* __restrict row = grid.table.template as<Lane>() + letter * letters;
            for (int k = 0; k < count; ++k) profile[letter][k] = row[y[k]] + o;
        }
    }

    void look_up_gains(int t) {
        for (int k = 0; k < CELLS; ++k)
            V::transpose(lane_gains[k / CHAINS] + k % CHAINS * N, t, &gains[0][k], CELLS);
    }

    // A cell's height is its score above that of an empty alignment: base + free_gain - depth.
    // Each tile starts with depth small enough not to overflow. A depth that is not cut short
    // stops the height from falling below 0, which lets a local alignment start anywhere.
    void rebase() {
        const i64 cap = i64{1} << (8 * sizeof(Lane) - 2);
        for (int row = 0; row < strip.rows; ++row) {
            const i64 height = base[row] + free_gain() - cell(depth, row);
            const i64 kept = strip.sweep.starts == ANYWHERE ? std::min(height, cap - 1) : cap - 1;
            base[row] = height - kept;
            cell(depth, row) = cell(least_depth, row) = Lane(free_gain() - kept);
        }
    }

    void note_best() {
        i64* best = strip.sweep.best_stops + (strip.top - strip.sweep.block.top);
        for (int row = 0; row < strip.rows; ++row)
            best[row] = std::max(best[row], base[row] + free_gain() - cell(least_depth, row));
    }

    const Strip<Lane>& strip;
    const Grid& grid;
    const int unused;  // a short strip leaves its top rows idle
    Lane* trace;
    const bool masked;
    alignas(VECTOR_BYTES) Cells x, v = {}, q, skipped = {}, depth, least_depth;
    alignas(VECTOR_BYTES) Lane h[LANES], p[LANES];
    Lane y[WINDOW], active[WINDOW], h_in[TILE + 8], p_in[TILE + 8], h_out[TILE], p_out[TILE];
    i64 base[HEIGHTS ? HEIGHT : 1];
    Lane profile[TABLE ? MOST_TABLE_LETTERS : 1][WINDOW];
    const Lane* lane_gains[TABLE ? ROWS : 1][LANES];
    Vector gains[V::SQUARE][CELLS];
};

}  // namespace
}  // namespace hirsch
