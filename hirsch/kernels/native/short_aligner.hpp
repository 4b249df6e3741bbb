// A short pair from its Python objects to its result in one call, since each call from Python costs
// as much as the work. See ShortRules and ShortAligner in ../interface.py.
#pragma once

#include <vector>

#include "short_letters.hpp"

namespace hirsch {

class ShortAligner {
  public:
    ShortAligner(const Loops& loops, nb::handle given) : loops(loops) {
        const auto field = [&](const char* name) { return nb::getattr(given, name); };
        rules.match = integer(field("match"), 0, LARGEST), rules.mismatch = integer(field("mismatch"), -LARGEST, rules.match);
        rules.gaps = Arguments::gaps(field("gaps"), 0, LARGEST), rules.free_gain = integer(field("free"), 0, LARGEST);
        rules.reach = std::max(rules.match, 2 * rules.free_gain);
        require(rules.gaps.extend() == 0, "long gaps are paid for in advance");
        if (!field("alphabets").is_none()) read_alphabets(field("alphabets"));
        if (!field("table").is_none()) read_table(field("table"));
        if ((has_costs = !field("as_piece").is_none())) read_costs(field("as_piece"));
        const nb::tuple ends = fields(field("free_ends"), 5);
        const auto flag = [](nb::handle value) { return nb::cast<bool>(value); };
        rules.at_start = {flag(ends[0]), flag(ends[2])}, rules.at_end = {flag(ends[1]), flag(ends[3])};
        rules.local = flag(ends[4]);
        wants_path = flag(field("wants_path")), rules.diagonal_first = flag(field("diagonal_first"));
        fold = flag(field("fold")), iupac = flag(field("iupac"));
        unit = integer(field("unit"), 1, LARGEST), scale = integer(field("scale"), 1);
        read_prepaid(field("prepaid"));
        record_type = field("record_type"), result_type = field("result_type");
        require(PyType_Check(record_type.ptr()) && PyType_Check(result_type.ptr()), "a type is no class");
        for (int k = 0; k < 5; ++k) {
            slots[k] = result_type.attr(RESULT_SLOTS[k]);
            require(Py_TYPE(slots[k].ptr())->tp_descr_set, "the result's class lacks a slot");
        }
    }

    nb::object align(nb::handle x, nb::handle y, i64 room, i64 least, nb::handle meter) const {
        nb::object sources[2] = {nb::borrow(x), nb::borrow(y)}, sides[2];
        ShortLetters letters;
        if (!find_letters(sources[0], sides[0], room) || !find_letters(sources[1], sides[1], room) ||
            !letters.read(sides, fold, iupac, has_alphabets ? alphabets : nullptr, side, room))
            return nb::not_implemented();
        const Array &xs = letters.codes[0], &ys = letters.codes[1];
        const i64 paid = prepaid(0, xs) + prepaid(1, ys), wanted = std::clamp(least, NO_SCORE / 4, -NO_SCORE / 4) + paid;
        const ShortPair pair{xs, ys, wanted / unit + (wanted % unit > 0), room - letters.bytes_taken, nullptr};
        const bool is_piece = has_costs && xs.itemsize == 1;
        // Under `iupac`, letters that needed no copy are known to be bases.
        const bool has_codes = is_piece && costs.table.data && rules.table && letters.bytes_taken && !letters.are_bases();
        Scratch runs;
        Path path{};
        ShortResult found;
        if (xs.size * ys.size < WORTH_THE_GIL) {
            found = is_piece ? as_piece(pair, has_codes, runs, path) : by_matrix(pair, runs, path);
        } else {
            nb::gil_scoped_release released;
            found = is_piece ? as_piece(pair, has_codes, runs, path) : by_matrix(pair, runs, path);
        }
        if (!meter.is_none()) meter.attr("cells") = meter.attr("cells") + nb::int_(found.cells);
        if (found.height == NO_SCORE) return nb::not_implemented();
        if (found.height < pair.least) return nb::none();
        const i64 points = found.height * unit - paid;
        if (!wants_path) return unscaled(-points);
        nb::object box = nb::none();
        if (iupac || !rules.is_global()) box = nb::make_tuple(found.x_start, found.x_end, found.y_start, found.y_end, iupac);
        return new_result({unscaled(points), nb::bytes(path.runs, path.count * sizeof(u32)), sources[0], sources[1], box});
    }

  private:
    static constexpr i64 LARGEST = i64{1} << 29, SWEEP_BYTES = 4 << 20;
    static constexpr const char* RESULT_SLOTS[5] = {"_score", "_runs", "_x", "_y", "_box"};
    // Handing over the GIL would take longer than a pair with fewer cells does.
    static constexpr i64 WORTH_THE_GIL = 100'000;

    // Gives a str, bytes or a tuple. A list, which the caller could still change, becomes a tuple.
    bool find_letters(nb::object& source, nb::object& letters, i64 room) const {
        PyObject* const given = source.ptr();
        if (PyList_CheckExact(given) || PyTuple_CheckExact(given)) {
            // Anything unusual may be a list of records, which the engine refuses.
            PyObject* const first = PySequence_Fast_GET_SIZE(given) ? PySequence_Fast_GET_ITEM(given, 0) : nullptr;
            if ((first && !PyUnicode_Check(first) && !PyLong_Check(first)) || 8 * PySequence_Fast_GET_SIZE(given) > room) return false;
            letters = source = nb::tuple(source);
            return true;
        }
        const bool is_text = PyUnicode_Check(given) || PyBytes_Check(given);
        if (!is_text && !PyObject_TypeCheck(given, reinterpret_cast<PyTypeObject*>(record_type.ptr()))) return false;
        letters = is_text ? source : source.attr(letters_name);
        return PyUnicode_Check(letters.ptr()) || PyBytes_Check(letters.ptr()) || PyTuple_CheckExact(letters.ptr());
    }

    ShortResult by_matrix(ShortPair pair, Scratch& runs, Path& path) const {
        if (pair.room <= 0) return {};
        if (wants_path) {
            const i64 most_runs = 2 * std::min(pair.x.size, pair.y.size) + 2;
            if ((pair.room -= 4 * most_runs) <= 0 || !(runs = Scratch(4 * most_runs))) return {};
            path = {runs.as<u32>(), most_runs, 0}, pair.path = &path;
        } else if (is_symmetric && pair.x.size > pair.y.size) {
            // Long rows fill their vectors, and the best score is the same either way.
            ShortRules turned = rules;
            std::swap(pair.x, pair.y), std::swap(turned.at_start.x, turned.at_start.y), std::swap(turned.at_end.x, turned.at_end.y);
            if (const ShortResult found = loops.short_matrix(turned, pair); found.height != NO_SCORE) return found;
            std::swap(pair.x, pair.y);
        }
        return loops.short_matrix(rules, pair);
    }

    // A path costs (reach * letters / 2 - gain) * factor.
    ShortResult as_piece(const ShortPair& pair, bool has_codes, Scratch& memory, Path& path) const {
        const Piece piece{pair.x.as<u8>(), pair.y.as<u8>(), pair.x.size, pair.y.size};
        const i64 m = piece.m, n = piece.n, perfect = costs.gaps.extend() * (m + n) - (has_codes ? cost_of_codes(costs, piece) : 0);
        const i64 most = perfect - pair.least * costs.factor;
        if (!has_codes && most < costs.gaps.cost(std::abs(n - m))) return {pair.least - 1};
        if (!has_codes && !costs.gaps.open() && std::abs(n - m) <= FEW_EDITS_COST && std::max(m, n) <= FEW_EDITS_LETTERS) {
            const i64 bound = std::min({most, m / 4 + 4, i64{FEW_EDITS_COST}}), most_runs = 2 * FEW_EDITS_COST + 2;
            if (4 * most_runs > pair.room || !(memory = Scratch(4 * most_runs))) return {};
            const Wave wave{piece.x, piece.y, m, n, costs.mismatch, costs.gaps, n - m, bound, nullptr, 0, 0, 0, 0};
            const i64 cost = loops.few_edits(wave, costs.diagonal_first, path = {memory.as<u32>(), most_runs, 0});
            if (cost >= 0) return {(perfect - cost) / costs.factor, 0, m, 0, n, cost * cost + 1};
            if (bound == most) return {pair.least - 1};
        }
        // The runs, the arrays of a guess and its proof, and what a sweep keeps.
        const i64 bytes = std::min(pair.room, 32 * (m + n) + std::min(4 * (m + 64) * (n + 64), SWEEP_BYTES));
        if (bytes <= 0 || !(memory = Scratch(bytes))) return {};
        Arena arena{memory.as<u8>(), bytes};
        const i64 most_runs = std::min(2 * std::min(m, n) + 2, bytes / 16);
        if (!(path = {arena.take<u32>(most_runs), most_runs, 0}).runs) return {};
        i64 cells = 0;
        PieceRules own = costs;
        if (!has_codes) own.table = {};
        const i64 cost = align_piece(loops, own, piece, most, arena, path, cells);
        if (cost == OVER_BOUND) return {pair.least - 1};
        const Scores gains{pair.x, pair.y, rules.match, -rules.mismatch, rules.gaps, has_codes ? wide_table.data() : nullptr, nullptr, nullptr, side};
        const i64 gain = (perfect - cost) / costs.factor;
        if (cost == DECLINED || loops.replay(gains, path.runs, path.count) != gain) return {};
        return {gain, 0, m, 0, n, cells + 1};
    }

    i64 prepaid(int which, const Array& letters) const {
        if (letter_gaps[which].empty()) return gap * letters.size;
        i64 total = 0;
        for (i64 k = 0; k < letters.size; ++k) total += letter_gaps[which][letters.letter(k)];
        return total;
    }

    // Running its __init__ would take a fifth of the time of a read.
    nb::object new_result(const nb::handle (&values)[5]) const {
        nb::object result = nb::steal(PyBaseObject_Type.tp_new(reinterpret_cast<PyTypeObject*>(result_type.ptr()), no_arguments.ptr(), nullptr));
        if (!result.is_valid()) throw nb::python_error();
        for (int k = 0; k < 5; ++k)
            if (Py_TYPE(slots[k].ptr())->tp_descr_set(slots[k].ptr(), result.ptr(), values[k].ptr())) throw nb::python_error();
        return result;
    }

    nb::object unscaled(i64 points) const {
        return scale == 1 ? nb::object(nb::int_(points)) : nb::object(nb::float_(double(points) / double(scale)));
    }

    void read_alphabets(nb::handle given) {
        const nb::tuple f = fields(given, 5);
        has_alphabets = true, side = integer(f[0], 1, MOST_TABLE_LETTERS);
        for (int which = 0; which < 2; ++which) {
            Arguments arguments;
            const Array bytes = arguments.array(f[1 + which], 1);
            require(bytes.size == 256, "each byte needs a code");
            for (int byte = 0; byte < 256; ++byte)
                alphabets[which].of_byte[byte] = bytes.letter(byte) < side ? u8(bytes.letter(byte)) : Alphabet::NONE;
            alphabets[which].of_token = f[3 + which];
            require(f[3 + which].is_none() ? f[4 - which].is_none() : PyDict_Check(alphabets[which].of_token.ptr()), "bad tokens");
        }
    }

    void read_table(nb::handle given) {
        Arguments arguments;
        const auto [gains, letters] = arguments.table(given, 8);
        require(has_alphabets && letters == side, "the table must fit the alphabets");
        for (i64 k = 0; k < gains.size; ++k) {
            const i64 gain = gains.as<i64>()[k];
            require(-2 * rules.gaps.open() - 1 <= gain && gain <= LARGEST, "a gain is out of range");
            table.push_back(std::int32_t(gain)), rules.reach = std::max(rules.reach, gain);
            is_symmetric &= gain == gains.as<i64>()[k % side * side + k / side];
        }
        wide_table.assign(table.begin(), table.end());
        rules.table = table.data(), rules.table_letters = side;
    }

    void read_costs(nb::handle given) {
        Arguments arguments;
        costs = arguments.piece_rules(given);
        const u8* const lanes = costs.table.as<u8>();
        if (lanes) lane_table.assign(lanes, lanes + costs.table.size * costs.table.itemsize), costs.table.data = lane_table.data();
    }

    void read_prepaid(nb::handle given) {
        if (!nb::isinstance<nb::tuple>(given)) return void(gap = integer(given, 0, LARGEST));
        for (int which = 0; which < 2; ++which) {
            Arguments arguments;
            const Array gaps = arguments.array(fields(given, 2)[which], 8);
            require(has_alphabets && gaps.size == side, "each letter needs a gap penalty");
            for (i64 k = 0; k < side; ++k) letter_gaps[which].push_back(std::clamp<i64>(gaps.as<i64>()[k], 0, LARGEST));
        }
    }

    const Loops loops;
    ShortRules rules{};
    PieceRules costs{};
    Alphabet alphabets[2];
    std::vector<std::int32_t> table;
    std::vector<i64> wide_table, letter_gaps[2];
    std::vector<u8> lane_table;
    i64 side = 0, gap = 0, unit, scale;
    bool has_alphabets = false, is_symmetric = true, has_costs, wants_path, fold, iupac;
    nb::object record_type, result_type, slots[5], no_arguments = nb::tuple();
    nb::object letters_name = nb::steal(PyUnicode_InternFromString("letters"));
};

}  // namespace hirsch
