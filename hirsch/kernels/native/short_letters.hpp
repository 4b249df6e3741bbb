// Turns the sequences of a short pair, in any common form, into codes that are equal where the letters are.
#pragma once

#include "arguments.hpp"
#include "scratch.hpp"

namespace hirsch {

// The codes of the letters that a table scores, for x or for y.
struct Alphabet {
    static constexpr u8 NONE = 255;

    nb::object of_token;  // a dict by folded letter, or None if tokens are not taken
    u8 of_byte[256];
};

class ShortLetters {
  public:
    Array codes[2];
    i64 bytes_taken = 0;

    // With `alphabets` null, any letters will do. False if these are for the engine to judge.
    bool read(const nb::object (&sides)[2], bool fold, bool iupac, const Alphabet* alphabets, i64 table_letters, i64 room) {
        if (find_text(sides[0], codes[0]) && find_text(sides[1], codes[1])) {
            if (codes[0].size + codes[1].size > MOST_LETTERS) return false;
            if (iupac && table_letters > 'T' && are_bases()) return true;
            if (alphabets) return copy_with(room, [&](int side, u8 byte) { return alphabets[side].of_byte[byte]; });
            const u8 highest = std::max(highest_of(codes[0]), highest_of(codes[1]));
            if (highest < 'a' || (highest < 128 && !fold)) return true;
            if (highest < 128) return copy_with(room, [](int, u8 byte) { return u8(byte - 32 * (u8(byte - 'a') < 26)); });
        }
        return number_tokens(sides, fold, alphabets, table_letters, room);
    }

    // Whether all are A, C, G or T, which under `iupac` are their own codes.
    bool are_bases() const { return !count_codes(codes[0].as<u8>(), codes[0].size) && !count_codes(codes[1].as<u8>(), codes[1].size); }

  private:
    // Longer pairs could overflow a decimal score, or keep Ctrl-C waiting.
    static constexpr i64 MOST_LETTERS = 1 << 23;
    // A token's code, its place in a tuple, and its entry in a dict.
    static constexpr i64 TOKEN_BYTES = 200;

    // Finds the letters of bytes or of an ASCII str, without a copy.
    static bool find_text(nb::handle object, Array& letters) {
        PyObject* text = object.ptr();
        if (PyBytes_Check(text)) letters = {PyBytes_AS_STRING(text), PyBytes_GET_SIZE(text), 1};
        else if (PyUnicode_Check(text) && PyUnicode_IS_COMPACT_ASCII(text)) letters = {PyUnicode_1BYTE_DATA(text), PyUnicode_GET_LENGTH(text), 1};
        else return false;
        return true;
    }

    static u8 highest_of(const Array& letters) {
        u8 highest = 0;
        for (const u8 *at = letters.as<u8>(), *end = at + letters.size; at < end; ++at) highest = std::max(highest, *at);
        return highest;
    }

    bool take(i64 bytes, i64 room) { return (bytes_taken = bytes) <= room && (copy = Scratch(bytes)); }

    template <class Code>
    bool copy_with(i64 room, Code code_of) {
        if (!take(codes[0].size + codes[1].size, room)) return false;
        u8* __restrict to = copy.as<u8>();
        for (int side = 0; side < 2; to += codes[side++].size) {
            const u8* const from = codes[side].as<u8>();
            for (i64 k = 0, size = codes[side].size; k < size; ++k) to[k] = code_of(side, from[k]);
            codes[side].data = to;
        }
        return !std::memchr(copy.as<u8>(), Alphabet::NONE, bytes_taken);
    }

    // The key of a token that is the same in upper and lower case.
    static nb::object folded(nb::handle token) {
        Array text;
        if (!PyUnicode_Check(token.ptr())) return nb::borrow(token);
        const auto is_upper = [](u8 letter) { return u8(letter - 'A') < 26; };
        if (find_text(token, text) && std::none_of(text.as<u8>(), text.as<u8>() + text.size, is_upper)) return nb::borrow(token);
        return token.attr("casefold")();
    }

    bool number_tokens(const nb::object (&sides)[2], bool fold, const Alphabet* alphabets, i64 table_letters, i64 room) {
        const i64 total = nb::len(sides[0]) + nb::len(sides[1]);
        if (PyBytes_Check(sides[0].ptr()) || PyBytes_Check(sides[1].ptr()) || total * TOKEN_BYTES > room) return false;
        if (alphabets && alphabets->of_token.is_none()) return false;
        const nb::tuple tokens[2] = {nb::tuple(sides[0]), nb::tuple(sides[1])};
        if (i64(tokens[0].size() + tokens[1].size()) != total || !take(4 * total, room)) return false;
        nb::dict seen;
        u32 *const numbers = copy.as<u32>(), *next = numbers;
        for (int side = 0; side < 2; ++side) {
            codes[side] = {next, i64(tokens[side].size()), 4};
            for (nb::handle token : tokens[side]) {
                const nb::object key = fold ? folded(token) : nb::borrow(token);
                const nb::int_ unused(seen.size());
                PyObject* const number = alphabets ? PyDict_GetItem(alphabets[side].of_token.ptr(), key.ptr())
                                                   : PyDict_SetDefault(seen.ptr(), key.ptr(), unused.ptr());
                if (!number && PyErr_Occurred() && !PyErr_ExceptionMatches(PyExc_TypeError)) throw nb::python_error();
                if (!number) return PyErr_Clear(), false;
                *next++ = u32(alphabets ? integer(number, 0, table_letters - 1) : PyLong_AsLong(number));
            }
        }
        bytes_taken = total * TOKEN_BYTES;
        if (seen.size() > 256) return true;
        u8* const bytes = copy.as<u8>();
        for (i64 k = 0; k < total; ++k) bytes[k] = u8(numbers[k]);
        codes[0] = {bytes, codes[0].size, 1}, codes[1] = {bytes + codes[0].size, codes[1].size, 1};
        return true;
    }

    Scratch copy;
};

}  // namespace hirsch
