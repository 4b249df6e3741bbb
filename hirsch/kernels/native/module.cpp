// The Python face of the loops: one Kernel for each instruction set. See ../interface.py.
#include "anchors.hpp"
#include "arguments.hpp"
#include "short_aligner.hpp"

namespace hirsch {
namespace {

using nb::handle;

template <class Work>
auto without_gil(Work work) {
    nb::gil_scoped_release released;
    return work();
}

nb::tuple as_tuple(const Place& place, const Path& path) {
    return nb::make_tuple(place.i, place.j, place.score, path.count);
}

i64 sweep(const Loops& loops, handle grid, handle row, handle block, handle lanes, handle threads, handle trace,
          handle free_ends) {
    Arguments arguments;
    Sweep job{};
    job.from = arguments.row(row);
    const int lane = job.from.steps.itemsize;
    job.grid = arguments.grid(grid, lane);
    job.block = Arguments::block(block, job.grid);
    job.lanes = arguments.array(lanes, lane, true);
    const int states = job.grid.gaps.states();
    require(job.from.states == states, "the row must have a state for each gap piece");
    require(job.lanes.size == (1 + states) * (job.block.last - job.block.first + 1), "the working row must span the block");
    require(job.from.first <= job.block.first && job.block.left(job.block.top) == job.block.first &&
                job.block.right(job.block.bottom) == job.block.last,
            "the block does not fit its row and diagonals");
    job.threads = int(std::min<i64>(integer(threads, 1), MOST_THREADS));
    if (!trace.is_none()) job.trace = arguments.array(trace, lane, true), job.threads = 1;
    if (!free_ends.is_none()) {
        const nb::tuple f = fields(free_ends, 4);
        job.starts = Ends(integer(f[0], 0, 2)), job.stops = Ends(integer(f[1], 0, 2));
        job.free_gain = integer(f[2], 0);
        const Array best = arguments.array(f[3], 8, true);
        require(best.size == job.block.bottom - job.block.top, "best_stops must span the block");
        require(job.stops == ANYWHERE ? lane > 1 : job.starts != ANYWHERE, "unsupported free ends");
        job.best_stops = best.as<i64>(), job.threads = 1;
        std::fill_n(job.best_stops, best.size, NO_SCORE);
    }
    const i64 score = without_gil([&] { return loops.sweep(job); });
    require(score != NO_SCORE, "the trace buffer is too small");
    return score;
}

nb::tuple walk(const Loops& loops, handle grid, handle block, handle trace, bool diagonal_first,
               handle from, handle runs, handle count) {
    Arguments arguments;
    const Array stored = arguments.array(trace, 0);
    const Grid letters = arguments.grid(grid, stored.itemsize);
    const Block traced = Arguments::block(block, letters);
    Place place = Arguments::place(from, traced.bottom, traced.last);
    Path path = arguments.path(runs, count);
    require(place.i == traced.bottom, "a walk starts on the block's bottom row");
    require(without_gil([&] { return loops.walk(letters, traced, stored, diagonal_first, place, path); }),
            "the path left its block or its buffer");
    return as_tuple(place, path);
}

nb::tuple viable(const Loops& loops, handle above, handle below, handle shift, handle least,
                 handle steepest, handle low, handle high) {
    Arguments arguments;
    const Profile upper = arguments.profile(above), lower = arguments.profile(below, upper.row.steps.itemsize);
    const Range found = loops.viable(upper, lower, position(shift), integer(least), integer(steepest, 1),
                                     {position(low), position(high)});
    return nb::make_tuple(found.low, found.high);
}

nb::tuple meet(const Loops& loops, handle above, handle below, handle n, handle gaps) {
    Arguments arguments;
    const Row upper = arguments.row(above), lower = arguments.row(below, upper.steps.itemsize);
    require(upper.states == lower.states, "the rows must have the same gap states");
    Range columns{};
    const i64 best = loops.meet(upper, lower, position(n), Arguments::gaps(gaps), columns);
    return nb::make_tuple(best, columns.low, columns.high);
}

nb::tuple peak(const Loops& loops, handle row, handle double_slope) {
    Arguments arguments;
    const Peak found = loops.peak(arguments.row(row), integer(double_slope));
    return nb::make_tuple(found.score, found.column);
}

i64 spread(const Loops& loops, handle fronts, handle first, handle last, handle row) {
    Arguments arguments;
    const Wave wave = arguments.wave(fronts);
    const i64 from = integer(first, wave.first_cost, LONGEST), to = integer(last, -LONGEST, wave.bound);
    const i64 goal = position(row);
    return without_gil([&] { return loops.spread(wave, from, to, goal); });
}

nb::tuple descend(const Loops& loops, handle fronts, handle stop_cost, bool diagonal_first, handle from,
                  handle runs, handle count) {
    Arguments arguments;
    const Wave wave = arguments.wave(fronts);
    Place place = Arguments::place(from, wave.m, wave.n);
    Path path = arguments.path(runs, count);
    const i64 stop = position(stop_cost);
    require(without_gil([&] { return loops.descend(wave, stop, diagonal_first, place, path); }),
            "the path left its fronts or its buffer");
    return as_tuple(place, path);
}

i64 replay(const Loops& loops, handle encoded, handle runs) {
    Arguments arguments;
    const Scores scores = arguments.scores(encoded);
    const Array path = arguments.array(runs, 4);
    return without_gil([&] { return loops.replay(scores, path.as<u32>(), path.size); });
}

i64 sample(const Loops& loops, handle letters, u64 below, handle found) {
    Arguments arguments;
    const Array in = arguments.letters(letters, 1), out = arguments.array(found, 8, true);
    return without_gil([&] { return loops.sample(in.as<u8>(), in.size, below, out.as<u64>(), out.size); });
}

i64 find_seeds(const Loops& loops, handle x, handle y, handle block, handle shape, handle runs, handle index,
               handle found) {
    Arguments arguments;
    const Array xs = arguments.letters(x, 1), ys = arguments.letters(y, 1), guide = arguments.array(runs, 4);
    const Array tables = arguments.array(index, 4, true), out = arguments.array(found, 4, true);
    const nb::tuple f = fields(block, 4), sizes = fields(shape, 3);
    const i64 stride = integer(sizes[2], 1, MOST_SEED_STRIDE);
    const i64 top = integer(f[0], 0, xs.size), low = position(f[2]), high = integer(f[3], low, 4 * LONGEST);
    const i64 count = guide.size / 3, capacity = out.size / 2, size = tables.size / 2;
    require(size * stride > std::min(high - low, ys.size) + 2 * SEED_LOOKAHEAD, "the index is too small");
    require(!(size & (size - 1)) && !(stride & (stride - 1)), "the index and its stride must be powers of two");
    const std::int32_t* first = guide.as<std::int32_t>();
    const Seeds seeds{xs.as<u8>(), ys.as<u8>(), xs.size, ys.size, top, integer(f[1], top, xs.size), low, high,
                      integer(sizes[0], stride, 15 + stride), integer(sizes[1], 1, LONGEST), stride,
                      first, first + count, first + 2 * count, count,
                      tables.as<u32>(), size, out.as<std::int32_t>(), out.as<std::int32_t>() + capacity, capacity};
    return without_gil([&] { return loops.find_seeds(seeds); });
}

nb::tuple short_pieces(const Loops& loops, handle rules, handle x, handle y, handle corners, handle bounds, handle room,
                       handle runs, handle count) {
    Arguments arguments;
    const Array xs = arguments.letters(x, 1), ys = arguments.letters(y, 1), points = arguments.array(corners, 8);
    const Array most = bounds.is_none() ? Array{} : arguments.array(bounds, 8);
    const i64 pieces = points.size / 2 - 1;
    require(pieces >= 0 && (bounds.is_none() || most.size == pieces), "each piece needs two corners and a bound");
    const PieceRules given = arguments.piece_rules(rules);
    Path path = arguments.path(runs, count);
    const i64 bytes = integer(room, 0, LONGEST);
    i64 done = 0, cost = 0, cells = 0;
    without_gil([&] {
        // The pieces share it, since fresh pages for each would take longer than the work.
        const Scratch memory(bytes);
        const Arena arena{memory.as<u8>(), bytes};
        for (; memory && done < pieces; ++done) {
            const i64 *corner = points.as<i64>() + 2 * done, top = corner[0], left = corner[1], bottom = corner[2], right = corner[3];
            if (top < 0 || left < 0 || bottom < top || right < left || bottom > xs.size || right > ys.size) break;
            const Piece piece = Piece{xs.as<u8>(), ys.as<u8>(), xs.size, ys.size}.part(top, left, bottom, right);
            const i64 more = most.data ? align_piece(loops, given, piece, most.as<i64>()[done], arena, path, cells)
                                       : link_piece(loops, given, piece, arena, path, cells);
            if (more < 0) break;
            cost += more;
        }
    });
    return nb::make_tuple(done, cost, path.count, cells);
}

i64 piece_cuts(const Loops& loops, handle rules, handle x, handle y, handle runs, handle cost, handle room, handle cuts) {
    Arguments arguments;
    const Array xs = arguments.letters(x, 1), ys = arguments.letters(y, 1), table = arguments.array(runs, 4);
    const Array out = arguments.array(cuts, 4, true);
    const PieceRules given = arguments.piece_rules(rules);
    const i64 count = table.size / 4, bytes = integer(room, 0, LONGEST), total = integer(cost, 0, LONGEST);
    require(out.size >= 4 * (count + 1), "each run needs room for a cut");
    // A copy, which nothing can change once it is checked.
    std::vector<Int> copy(table.as<Int>(), table.as<Int>() + 4 * count);
    const Matches guide{copy.data(), copy.data() + count, copy.data() + 2 * count, copy.data() + 3 * count, count, total, 0};
    for (i64 run = 0, i = 0, j = 0; run < count; ++run) {
        require(guide.i[run] >= i && guide.j[run] >= j && guide.length[run] > 0, "the runs must rise");
        i = i64(guide.i[run]) + guide.length[run], j = i64(guide.j[run]) + guide.length[run];
        require(i <= xs.size && j <= ys.size, "the runs must lie in the piece");
    }
    return without_gil([&] {
        const Scratch memory(bytes);
        const Piece piece{xs.as<u8>(), ys.as<u8>(), xs.size, ys.size};
        return memory ? cut_piece(loops, given, piece, guide, {memory.as<u8>(), bytes}, out.as<Cut>()) : 0;
    });
}

void mark_letters(const Loops& loops, handle letters, handle seen) {
    Arguments arguments;
    const Array in = arguments.letters(letters, 1), out = arguments.array(seen, 1, true);
    require(out.size == 256, "seen must hold a flag for each byte");
    without_gil([&] { loops.mark_letters(in.as<u8>(), in.size, out.as<u8>()); });
}

i64 count_seeds(const Loops& loops, handle x, handle y, handle starts, handle length, handle group_bits, handle index,
                handle counts) {
    Arguments arguments;
    const Array xs = arguments.letters(x, 1), ys = arguments.letters(y, 1), seeds = arguments.array(starts, 4);
    const Array table = arguments.array(index, 4, true), out = arguments.array(counts, 4, true);
    const i64 bits = integer(group_bits, 0, 40);
    require(table.size >= 2 && !(table.size & (table.size - 1)), "bad index");
    require(out.size > (xs.size + ys.size) >> bits, "counts must span the diagonals");
    const SeedCounts job{xs.as<u8>(), ys.as<u8>(), xs.size, ys.size, integer(length, 1, std::min<i64>(16, ys.size)), bits,
                         seeds.as<std::int32_t>(), seeds.size, table.as<u32>(), table.size, out.as<u32>()};
    return without_gil([&] { return loops.count_seeds(job); });
}

nb::object short_aligner(const Loops& loops, handle rules) {
    return nb::cast(new ShortAligner(loops, rules), nb::rv_policy::take_ownership).attr("align");
}

}  // namespace
}  // namespace hirsch

NB_MODULE(_native, module) {
    using namespace hirsch;
    // Daemon threads, such as Dask's, may still hold a Kernel at exit.
    nb::set_leak_warnings(false);
    const auto any = nb::arg().none();
    nb::class_<Loops> kernel(module, "Kernel");
    anchors::bind(kernel);
    kernel
        .def_ro("name", &Loops::name)
        .def("sweep", hirsch::sweep, any, any, any, any, any, any, any)
        .def("walk", hirsch::walk)
        .def("viable", hirsch::viable)
        .def("meet", hirsch::meet)
        .def("peak", hirsch::peak)
        .def("spread", hirsch::spread)
        .def("descend", hirsch::descend)
        .def("replay", hirsch::replay)
        .def("sample", hirsch::sample)
        .def("find_seeds", hirsch::find_seeds)
        .def("mark_letters", hirsch::mark_letters)
        .def("short_pieces", short_pieces, any, any, any, any, any, any, any, any)
        .def("cut_piece", piece_cuts)
        .def("count_seeds", hirsch::count_seeds)
        .def("short_aligner", short_aligner);
    nb::class_<ShortAligner>(module, "ShortAligner").def("align", &ShortAligner::align, any, any, any, any, any);
    module.def("kernels", [] {
        nb::list found;
#ifdef HIRSCH_AVX2
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) found.append(nb::cast(avx2::loops));
#endif
        found.append(nb::cast(baseline::loops));
        return found;
    });
}
