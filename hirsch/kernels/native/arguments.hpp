// Turns Python arguments into the structs of loops.hpp, and refuses any that are out of bounds.
#pragma once

#include <nanobind/nanobind.h>

#include "pieces.hpp"

namespace hirsch {

namespace nb = nanobind;

inline void require(bool condition, const char* message) {
    if (!condition) throw nb::value_error(message);
}

inline i64 integer(nb::handle value, i64 least = NO_SCORE, i64 most = -NO_SCORE) {
    i64 number = 0;
    require(nb::try_cast(value, number) && least <= number && number <= most, "a number is out of range");
    return number;
}

// Any row, column or diagonal, with room to add a few together.
inline i64 position(nb::handle value) { return integer(value, -4 * LONGEST, 4 * LONGEST); }

inline nb::tuple fields(nb::handle value, size_t count) {
    // Not len(), which a subclass may overstate.
    require(nb::isinstance<nb::tuple>(value) && nb::borrow<nb::tuple>(value).size() == count,
            "a tuple has the wrong length");
    return nb::borrow<nb::tuple>(value);
}

// Holds the buffers of one call, so that none can move while the GIL is released.
class Arguments {
  public:
    Arguments() = default;
    Arguments(const Arguments&) = delete;
    ~Arguments() {
        while (held) PyBuffer_Release(&views[--held]);
    }

    // An itemsize of 0 accepts any lane.
    Array array(nb::handle object, int itemsize, bool writable = false) {
        Py_buffer& view = views[held];
        const int flags = PyBUF_C_CONTIGUOUS | (writable ? PyBUF_WRITABLE | PyBUF_FORMAT : 0);
        if (PyObject_GetBuffer(object.ptr(), &view, flags)) throw nb::python_error();
        ++held;
        // An array of objects would later follow what was written there as pointers.
        require(!view.format || !std::strchr(view.format, 'O'), "an array has the wrong type");
        const int size = int(view.itemsize);
        require(itemsize ? size == itemsize : size == 1 || size == 2 || size == 4 || size == 8,
                "an array has the wrong type");
        require(view.len == 0 || reinterpret_cast<std::uintptr_t>(view.buf) % size == 0, "an array is misaligned");
        return {view.buf, view.len / size, size};
    }

    Array letters(nb::handle object, int itemsize = 0) {
        const Array found = array(object, itemsize);
        require((found.itemsize == 1 || found.itemsize == 4) && found.size <= LONGEST, "bad letters");
        return found;
    }

    // A square table, and its side.
    std::pair<Array, i64> table(nb::handle object, int itemsize) {
        if (object.is_none()) return {};
        const Array found = array(object, itemsize);
        const i64 side = nb::len(object);
        require(side >= 1 && side <= MOST_TABLE_LETTERS && found.size == side * side, "bad table");
        return {found, side};
    }

    static Gaps gaps(nb::handle object, i64 least_extend = 0, i64 most = -NO_SCORE) {
        Gaps found{};
        found.pieces = nb::isinstance<nb::tuple>(object) && nb::borrow<nb::tuple>(object).size() == 2 ? 2 : 1;
        const nb::tuple pieces = fields(object, found.pieces);
        for (int piece = 0; piece < found.pieces; ++piece) {
            const nb::tuple f = fields(pieces[piece], 2);
            found.piece[piece] = {integer(f[0], 0, most), integer(f[1], least_extend, most)};
        }
        require(found.pieces == 1 || (found.piece[1].open < found.open() && found.piece[1].extend > found.extend()),
                "the piece for long gaps comes first");
        return found;
    }

    Grid grid(nb::handle object, int lane) {
        const nb::tuple f = fields(object, 9);
        const Array x = letters(f[0]), y = letters(f[1], x.itemsize);
        const auto [gains, side] = table(f[6], lane);
        return {x, y, nb::cast<bool>(f[2]), integer(f[3]), integer(f[4]), gaps(f[5]),
                gains, side, unsigned(integer(f[7], 0, x.itemsize == 1 ? 255 : 0)), nb::cast<bool>(f[8])};
    }

    Row row(nb::handle object, int lane = 0) {
        const nb::tuple f = fields(object, 5);
        Row found{position(f[0]), position(f[1]), integer(f[2]), array(f[3], lane), {}, 0};
        require(found.steps.size >= 1 && found.steps.size <= LONGEST + 1 && nb::isinstance<nb::tuple>(f[4]), "bad row");
        for (nb::handle state : nb::borrow<nb::tuple>(f[4])) {
            require(found.states < 2, "bad row");
            found.gap_steps[found.states] = array(state, found.steps.itemsize);
            require(found.gap_steps[found.states++].size == found.steps.size, "bad row");
        }
        return found;
    }

    Profile profile(nb::handle object, int lane = 0) {
        const nb::tuple f = fields(object, 4);
        return {row(f[0], lane), integer(f[1]), integer(f[2]), integer(f[3])};
    }

    static Block block(nb::handle object, const Grid& grid) {
        const nb::tuple f = fields(object, 6);
        const i64 top = integer(f[0], 0, grid.x.size), low = position(f[2]), first = integer(f[4], 0, grid.y.size);
        return {top, integer(f[1], top, grid.x.size), low, integer(f[3], low, 4 * LONGEST),
                first, integer(f[5], first, grid.y.size)};
    }

    static Place place(nb::handle object, i64 rows, i64 columns) {
        const nb::tuple f = fields(object, 3);
        return {integer(f[0], 0, rows), integer(f[1], 0, columns), integer(f[2])};
    }

    Path path(nb::handle runs, nb::handle count) {
        const Array found = array(runs, 4, true);
        return {found.as<u32>(), found.size, integer(count, 0, found.size)};
    }

    static void read_costs(nb::handle object, Wave& wave) {
        const nb::tuple f = fields(object, 2);
        wave.mismatch = integer(f[0], 1, 1024), wave.gaps = gaps(f[1], 1, 1024);
    }

    PieceRules piece_rules(nb::handle object) {
        const nb::tuple f = fields(object, 5), times = fields(f[4], 8);
        Wave costs{};
        read_costs(f[0], costs);
        PieceRules rules{costs.mismatch, costs.gaps, integer(f[1], 1, 2), {}, 0, nb::cast<bool>(f[3]), {}};
        std::tie(rules.table, rules.table_letters) = table(f[2], rules.lane_bytes());
        require(!rules.table.data || rules.table_letters > 'T', "the table must score the bases");
        const auto time = [&](int field) { return double(integer(times[field], 0)); };
        rules.times = {time(0), time(1), time(2), time(3), time(4), time(5), time(6), time(7)};
        return rules;
    }

    Wave wave(nb::handle object) {
        const nb::tuple f = fields(object, 8);
        const Array x = letters(f[0], 1), y = letters(f[1], 1), fronts = array(f[5], 4, true);
        Wave wave{};
        wave.x = x.as<u8>(), wave.m = x.size, wave.y = y.as<u8>(), wave.n = y.size;
        read_costs(f[2], wave);
        wave.target = position(f[3]), wave.bound = integer(f[4], 0, LONGEST / 2);
        wave.fronts = fronts.as<std::int32_t>(), wave.slots = nb::len(nb::handle(f[5]));
        wave.first_cost = integer(f[6], -wave.depth(), wave.bound), wave.low = position(f[7]);
        require(wave.slots > wave.depth(), "too few fronts");
        wave.width = fronts.size / wave.slots / wave.planes();
        return wave;
    }

    Scores scores(nb::handle object) {
        const Array x = letters(object.attr("x")), y = letters(object.attr("y"), x.itemsize);
        const auto [pairs, side] = table(object.attr("table"), 8);
        Array x_gaps, y_gaps;
        if (!object.attr("x_gaps").is_none()) {
            x_gaps = array(object.attr("x_gaps"), 8), y_gaps = array(object.attr("y_gaps"), 8);
            require(side && x_gaps.size == side && y_gaps.size == side, "bad gap penalties");
        }
        return {x, y, integer(object.attr("match")), integer(object.attr("mismatch")),
                gaps(object.attr("gaps")), pairs.as<i64>(), x_gaps.as<i64>(), y_gaps.as<i64>(), side};
    }

  private:
    Py_buffer views[12];
    int held = 0;
};

}  // namespace hirsch
