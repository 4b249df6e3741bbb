// Loops that pass once over the letters.
#pragma once

#include "compare.hpp"

namespace hirsch {
namespace {

// Whether every pair of a run is equal (MATCH) or unequal (MISMATCH).
inline bool is_run_of(Kind kind, const Scores& scores, i64 i, i64 j, i64 length) {
    const i64 readable = std::min(scores.x.size - i, scores.y.size - j);
    if (kind == MATCH && scores.x.itemsize == 1)
        return equal_from(scores.x.as<u8>() + i, scores.y.as<u8>() + j, length, readable) == length;
    for (i64 k = 0; k < length; ++k)
        if ((scores.x.letter(i + k) == scores.y.letter(j + k)) != (kind == MATCH)) return false;
    return true;
}

// The score of a path, from the letters alone; NO_SCORE if it is not a path through them.
i64 replay(const Scores& scores, const u32* runs, i64 count) {
    const auto code = [&](const Array& letters, i64 at) {
        return std::min<i64>(letters.letter(at), scores.table_letters - 1);
    };
    i64 i = 0, j = 0, score = 0;
    for (i64 run = 0; run < count; ++run) {
        const Kind kind = Kind(runs[run] & 3);
        const i64 length = runs[run] >> 2;
        const i64 next_i = i + (kind == INSERTION ? 0 : length), next_j = j + (kind == DELETION ? 0 : length);
        if (next_i > scores.x.size || next_j > scores.y.size) return NO_SCORE;
        if (kind >= DELETION) {
            score -= scores.x_gaps ? scores.gaps.open() : scores.gaps.cost(length);
            for (; scores.x_gaps && i < next_i; ++i) score -= scores.x_gaps[code(scores.x, i)];
            for (; scores.x_gaps && j < next_j; ++j) score -= scores.y_gaps[code(scores.y, j)];
        } else if (!is_run_of(kind, scores, i, j, length)) {
            return NO_SCORE;
        } else if (scores.table) {
            for (; i < next_i; ++i, ++j)
                score += scores.table[code(scores.x, i) * scores.table_letters + code(scores.y, j)];
        } else {
            score += length * (kind == MATCH ? scores.match : -scores.mismatch);
        }
        i = next_i, j = next_j;
    }
    return i == scores.x.size && j == scores.y.size ? score : NO_SCORE;
}

// Lists the 16-letter words whose hash is below a limit, as 34 bits of hash and 30 of position.
// Returns how many there are, even beyond the capacity.
i64 sample(const u8* letters, i64 size, u64 below, u64* found, i64 capacity) {
    const auto hash_at = [&](i64 at) { return word_at(letters + at) * FIRST + word_at(letters + at + 8) * SECOND; };
    i64 count = 0;
    const auto entry = [](u64 hash, i64 at) { return ((hash ^ hash >> 32) * FIRST & ~u64(LONGEST)) | at; };
    const auto test = [&](i64 at) {
        const u64 hash = hash_at(at);
        if (__builtin_expect(hash >= below, true)) return;
        if (count < capacity) found[count] = entry(hash, at);
        ++count;
    };
    i64 at = 0;
    // Where many are listed, a branch would be mispredicted often. So every position is written, and
    // the next one overwrites it unless it counts.
    for (; below > ~u64{0} / 32 && at + 8 + 15 <= size && count + 8 <= capacity; at += 8)
        UNROLLED for (int k = 0; k < 8; ++k) found[count] = at + k, count += hash_at(at + k) < below;
    for (i64 k = 0; k < count; ++k) found[k] = entry(hash_at(found[k]), found[k]);
    for (; at + 8 + 15 <= size; at += 8) UNROLLED for (int k = 0; k < 8; ++k) test(at + k);
    for (; at + 16 <= size; ++at) test(at);
    return count;
}

void mark_letters(const u8* letters, i64 size, u8* seen) {
    using V = Vectors<u8>;
    // Whole vectors of the first few letters met, as in DNA, are passed over at once.
    constexpr int FEW = 5;
    u8 met[FEW];
    int count = 0;
    const auto mark = [&](u8 letter) {
        if (count < FEW && std::find(met, met + count, letter) == met + count)
            std::fill(met + count++, met + FEW, letter);
        seen[letter] = 1;
    };
    i64 at = 0;
    for (; at + V::LANES <= size; at += V::LANES) {
        if (count) {
            const V::Vector some = V::load(letters + at);
            auto is_new = some != met[0];
            UNROLLED for (int k = 1; k < FEW; ++k) is_new &= some != met[k];
            u64 any = 0;
            UNROLLED for (int k = 0; k < VECTOR_BYTES / 8; ++k) any |= V::Words(is_new)[k];
            if (!any) continue;
        }
        for (int k = 0; k < V::LANES; ++k) mark(letters[at + k]);
    }
    for (; at < size; ++at) mark(letters[at]);
}

}  // namespace
}  // namespace hirsch
