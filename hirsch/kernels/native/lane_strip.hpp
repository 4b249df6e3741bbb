// The kernel: a strip with one cell in each vector lane.
//
// With h the step along the row above and v the step down the column to the left, p and q the same
// for paths inside a vertical or horizontal gap, s the pair's gain, o the cost of opening a gap and
// e that of each letter in it:
//
//     z = max(s, p - o - e, q - o - e)     h' = z - v     p' = max(z, p - e) - v
//                                          v' = z - h     q' = max(z, q - e) - h
//
// Each piece of the gap cost has its own p, q, o and e, and e is 0 in the first. With linear gaps
// o is 0 too, p is h and q is v. Each lane owns ROWS rows in a row, and runs one column behind the
// lane above it, so a step needs one load of y and one shift. Lane 0 is lowest.
#pragma once

#include "strip.hpp"

namespace hirsch {
namespace {

enum Extra { NONE, TRACE, HEIGHTS };

// What a tile must do. The common cases are compiled with these as constants, and unrolled.
template <int STATES, bool TABLE, Extra EXTRA, bool MASKED>
struct Tuned {
    static constexpr int states = STATES;
    static constexpr bool table = TABLE, masked = MASKED, unrolled = true;
    static constexpr Extra extra = EXTRA;
};

// All other cases share one slower loop, which keeps the build short.
struct General {
    int states;
    bool table;
    Extra extra;
    static constexpr bool masked = true, unrolled = false;
};

template <class Lane, int ROWS, int CHAINS>
class LaneStrip {
    using V = Vectors<Lane>;
    using Vector = typename V::Vector;
    static constexpr int N = V::LANES, LANES = N * CHAINS, CELLS = ROWS * CHAINS;
    static constexpr int TILE = 256 / sizeof(Lane), WINDOW = TILE + LANES + V::SQUARE;

  public:
    static constexpr int HEIGHT = LANES * ROWS;

    // `boundary` holds the score of each row at the strip's left column, after the row above.
    // Where it is null, the first row steps by `first_step` and the others by nothing.
    LaneStrip(const Strip<Lane>& strip, i64 first_step, const i64* boundary, Lane* trace)
        : strip(strip), grid(strip.sweep.grid), states(grid.gaps.states()),
          extra(strip.sweep.stops == ANYWHERE ? HEIGHTS : trace ? TRACE : NONE),
          unused(HEIGHT - strip.rows), trace(trace) {
        Lane letters[HEIGHT] = {};
        strip.read_x(letters + unused);
        for (int lane = 0; lane < LANES; ++lane)
            UNROLLED for (int r = 0; r < ROWS; ++r) x[r][lane] = letters[(LANES - 1 - lane) * ROWS + r];
        x_letters = kind_of(letters, HEIGHT);
        for (int row = 0; row < unused; ++row) cell(skipped, row - unused) = -1;
        cell(v, 0) = Lane(first_step);
        for (int row = 0; boundary && row < strip.rows; ++row) {
            cell(v, row) = Lane(boundary[row + 1] - boundary[row]);
            if (extra == HEIGHTS) {
                base[row] = boundary[row + 1] - free_gain() * (strip.top + row + 1 + strip.left);
                cell(depth, row) = Lane(free_gain());
            }
        }
        masks_start = boundary;
        for (int piece = 0; piece < states; ++piece) std::memcpy(q[piece], v, sizeof v);
        // Before its first column a lane sees the largest step there is, which leaves v at 0.
        const Lane largest = std::numeric_limits<Lane>::max();
        std::fill_n(h, LANES, Lane(largest - grid.gaps.open()));
        std::fill_n(p[0], LANES, largest);
        std::memcpy(p[1], h, sizeof h);
    }

    void run() {
        const i64 steps = strip.width ? strip.width + LANES - 1 : 0;
        for (i64 t = 0, count; t < steps; t += count) {
            // Masks are slow, so the steps that need them have short tiles of their own.
            const i64 stop = masks_start && !t ? LANES : strip.sweep.stops != FIXED && t < strip.width ? strip.width : steps;
            count = std::min<i64>(TILE, std::min(stop, steps) - t);
            const int window = count + LANES + V::SQUARE;
            const i64 lowest = t - (LANES - 1);
            strip.wait_for(strip.left + std::min(t + count, strip.width));
            strip.read_y(lowest, window, y);
            strip.read_row(strip.steps, t, count, h_in);
            for (int piece = 0; piece < states; ++piece) strip.read_row(strip.gap_steps[piece], t, count, p_in[piece]);
            const bool table = !find_pair_gains(window);
            if (table) fill_profile(window);
            if (extra == HEIGHTS) rebase();
            const bool masks_end = strip.sweep.stops != FIXED && t + count > strip.width;
            const bool masked = unused || (masks_start && lowest < 0) || masks_end;
            run_tile(count, lowest, table, masked, std::make_integer_sequence<int, 36>{});
            strip.write_row(strip.steps, lowest, count, h_out);
            for (int piece = 0; piece < states; ++piece) strip.write_row(strip.gap_steps[piece], lowest, count, p_out[piece]);
            strip.pass(strip.left + std::max<i64>(lowest + count, 0));
            if (extra == HEIGHTS) note_best();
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

    enum Letters { BASES = 1, ALL_N = 2, MIXED = 3 };

    // Without a table all letters count as bases. 0 stands for those outside the strip.
    NO_INLINE int kind_of(const Lane* letters, int count) const {
        if (!grid.plain_bases || !grid.table.data) return grid.table.data ? MIXED : BASES;
        Lane kinds = 0;
        for (int k = 0; k < count; ++k) {
            const Lane letter = letters[k];
            const Lane is_base = (letter == 'A') | (letter == 'C') | (letter == 'G') | (letter == 'T');
            kinds |= letter == 0 ? 0 : is_base ? BASES : letter == 'N' ? ALL_N : MIXED;
        }
        return kinds;
    }

    // Whether two gains, for equal and for unequal letters, do for the tile what the table would.
    bool find_pair_gains(int window) {
        const int y_letters = kind_of(y, window);
        equal_gain = Lane(grid.match), unequal_gain = Lane(grid.mismatch);
        if (x_letters != ALL_N && y_letters != ALL_N) return (x_letters | y_letters) <= BASES;
        equal_gain = unequal_gain = grid.table.template as<Lane>()[table_index('N') * (grid.table_letters + 1)];
        return true;
    }

    // Nearly all work is in 8-bit lanes, or in 16-bit ones for local ends.
    static constexpr bool is_tuned(int states, bool table, Extra extra, bool masked) {
        if (IS_FALLBACK && (masked || states > 1 || table || sizeof(Lane) > 1)) return false;
        if (sizeof(Lane) > 1 && extra != HEIGHTS && (table || states > 1)) return false;
        if (CHAINS > 1 && extra != (ROWS == 4 ? HEIGHTS : NONE)) return false;
        if (CHAINS > 1) return !masked || (sizeof(Lane) == 1 ? !table || states == 1 : states == 1 && extra == HEIGHTS);
        if (extra == HEIGHTS || sizeof(Lane) == 8) return false;
        if (sizeof(Lane) > 1) return !states && !table && !masked;
        return !masked || !table || states == 1;
    }

    template <int... CASE>
    void run_tile(int count, i64 lowest, bool table, bool masked, std::integer_sequence<int, CASE...>) {
        using Tile = void (LaneStrip::*)(int);
        static constexpr Tile tiles[] = {tuned_tile<CASE % 3, CASE / 3 % 2, Extra(CASE / 6 % 3), CASE / 18>()...};
        const Tile tuned = tiles[states + 3 * table + 6 * extra + 18 * masked];
        if (masked || !tuned) {
            const int first = std::clamp<i64>(-lowest, 0, WINDOW);
            const int stop = std::clamp<i64>(strip.width - lowest, first, WINDOW);
            std::fill_n(active, WINDOW, 0);
            std::fill(active + first, active + stop, -1);
        }
        if (tuned) (this->*tuned)(count);
        else general_tile(count, table);
    }

    template <int STATES, bool TABLE, Extra EXTRA, bool MASKED>
    static constexpr auto tuned_tile() -> void (LaneStrip::*)(int) {
        if constexpr (is_tuned(STATES, TABLE, EXTRA, MASKED)) return &LaneStrip::unrolled_tile<Tuned<STATES, TABLE, EXTRA, MASKED>>;
        else return nullptr;
    }

    template <class Case>
    void unrolled_tile(int count) { tile(count, Case{}); }

    NO_INLINE void general_tile(int count, bool table) { tile(count, General{states, table, extra}); }

    template <class Case>
    ALWAYS_INLINE void tile(int count, const Case is) {
        const Gap second = grid.gaps.piece[1];
        const Vector o = V::all(Lane(grid.gaps.open())), slope = V::all(Lane(free_gain()));
        const Vector e = V::all(Lane(second.extend)), cheaper = o - V::all(Lane(second.open)) - e;
        const Vector match = V::all(equal_gain) + o, mismatch = V::all(unequal_gain) + o;
        const int traced_lanes = (strip.rows + ROWS - 1) / ROWS;
        Lane* traced = trace;
        Vector hs[CHAINS], ps[CHAINS] = {}, ps2[CHAINS] = {}, vs[ROWS][CHAINS];
        std::memcpy(hs, h, sizeof hs);
        if (is.states > 0) std::memcpy(ps, p[0], sizeof ps);
        if (is.states > 1) std::memcpy(ps2, p[1], sizeof ps2);
        std::memcpy(vs, v, sizeof vs);
        for (int t = 0; t < count; ++t) {
            if (is.table && t % V::SQUARE == 0) look_up_gains(t);
            UNROLLED for (int c = 0; c < CHAINS; ++c) {
                const int next = (c + 1) % CHAINS;
                hs[c] = V::shift(hs[c], next ? hs[next] : V::load_first(h_in + t));
                if (is.states > 0) ps[c] = V::shift(ps[c], next ? ps[next] : V::load_first(p_in[0] + t));
                if (is.states > 1) ps2[c] = V::shift(ps2[c], next ? ps2[next] : V::load_first(p_in[1] + t));
            }
            const auto compute = [&](int r, int c) __attribute__((always_inline)) {
                const int at = c * N;
                const Vector h0 = hs[c], v0 = vs[r][c];
                const Vector p0 = is.states > 0 ? ps[c] : h0, q0 = is.states > 0 ? V::load(q[0][r] + at) : v0;
                const Vector p2 = is.states > 1 ? ps2[c] : h0, q2 = is.states > 1 ? V::load(q[1][r] + at) : v0;
                const Vector live = is.masked ? V::load(active + t + at) : V::all(-1);
                const Vector skip = is.masked ? V::load(skipped[r] + at) : V::all(0);
                const auto update = [&](Lane* state, Vector value) __attribute__((always_inline)) {
                    V::store(state, is.masked ? V::pick(live, value, V::load(state)) : value);
                };
                Vector z = is.table ? gains[t % V::SQUARE][r * CHAINS + c]
                                    : V::load(x[r] + at) == V::load(y + t + at) ? match : mismatch;
                z = V::max(V::max(z, q0), p0);
                if (is.states > 1) z = V::max(z, V::max(q2, p2) + cheaper);
                if (is.states > 0) z = V::settled(z - o);
                if (is.extra == HEIGHTS) {
                    const Vector left = V::load(depth[r] + at);
                    z = V::max(z, v0 + left);
                    const Vector here = left + slope + v0 - z;
                    update(depth[r] + at, here);
                    update(least_depth[r] + at, V::min(V::load(least_depth[r] + at), here));
                }
                if (is.extra == TRACE) {
                    V::store(traced, p0);
                    V::store(traced + traced_lanes, q0);
                    traced += 2 * traced_lanes;
                }
                if (is.extra == TRACE && is.states > 1) {
                    V::store(traced, p2);
                    V::store(traced + traced_lanes, q2);
                    traced += 2 * traced_lanes;
                }
                hs[c] = is.masked ? V::pick(skip, h0, z - v0) : z - v0;
                vs[r][c] = is.masked ? V::pick(live, z - h0, v0) : z - h0;
                if (is.states > 0) {
                    ps[c] = is.masked ? V::pick(skip, p0, V::max(z, p0) - v0) : V::max(z, p0) - v0;
                    update(q[0][r] + at, V::max(z, q0) - h0);
                }
                if (is.states > 1) {
                    ps2[c] = is.masked ? V::pick(skip, p2, V::max(z, p2 - e) - v0) : V::max(z, p2 - e) - v0;
                    update(q[1][r] + at, V::max(z, q2 - e) - h0);
                }
            };
            if constexpr (Case::unrolled) {
                UNROLLED for (int r = 0; r < ROWS; ++r) UNROLLED for (int c = 0; c < CHAINS; ++c) compute(r, c);
            } else {
                ROLLED for (int k = 0; k < CELLS; ++k) compute(k / CHAINS, k % CHAINS);
            }
            h_out[t] = hs[0][0];
            if (is.states > 0) p_out[0][t] = ps[0][0];
            if (is.states > 1) p_out[1][t] = ps2[0][0];
        }
        std::memcpy(h, hs, sizeof hs);
        if (is.states > 0) std::memcpy(p[0], ps, sizeof ps);
        if (is.states > 1) std::memcpy(p[1], ps2, sizeof ps2);
        std::memcpy(v, vs, sizeof vs);
        trace = traced;
    }

    // With a table, the gains of each letter of the strip are laid out along y, then transposed into lanes.
    int table_index(Lane letter) const { return int(std::min<u64>(letter, grid.table_letters - 1)); }

    NO_INLINE void point_at_profile() {
        bool listed[MOST_TABLE_LETTERS] = {};
        ROLLED for (int k = 0; k < HEIGHT; ++k) {
            const int r = k / LANES, lane = k % LANES, letter = table_index(x[r][lane]);
            lane_gains[r][lane] = profile[letter] + lane;
            if (!listed[letter]) listed[letter] = true, profiled[profiled_count++] = u8(letter);
        }
    }

    NO_INLINE void fill_profile(int count) {
        if (!profiled_count) point_at_profile();
        const Lane o = Lane(grid.gaps.open());
        u8 columns[WINDOW];
        const u8 last = u8(grid.table_letters - 1);
        for (int k = 0; k < count; ++k) columns[k] = std::min(u8(y[k]), last);
        for (int each = 0; each < profiled_count; ++each) {
            const Lane* __restrict row = grid.table.template as<Lane>() + profiled[each] * grid.table_letters;
            Lane* __restrict out = profile[profiled[each]];
            _Pragma("GCC unroll 4") for (int k = 0; k < count; ++k) out[k] = row[columns[k]];
            for (int k = 0; k < count; ++k) out[k] += o;
        }
    }

    NO_INLINE void look_up_gains(int t) {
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
    const int states;
    const Extra extra;
    const int unused;  // a short strip leaves its top rows idle
    Lane* trace;
    bool masks_start;
    int x_letters, profiled_count = 0;
    Lane equal_gain, unequal_gain;
    alignas(VECTOR_BYTES) Cells x, v = {}, q[2], skipped = {}, depth, least_depth;
    alignas(VECTOR_BYTES) Lane h[LANES], p[2][LANES];
    Lane y[WINDOW], active[WINDOW], h_in[TILE + 8], p_in[2][TILE + 8], h_out[TILE], p_out[2][TILE];
    i64 base[HEIGHT];
    u8 profiled[MOST_TABLE_LETTERS];
    Lane profile[MOST_TABLE_LETTERS][WINDOW];
    const Lane* lane_gains[ROWS][LANES];
    Vector gains[V::SQUARE][CELLS];
};

}  // namespace
}  // namespace hirsch
