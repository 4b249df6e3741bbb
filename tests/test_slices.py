import random

import pytest

from hirsch.alignment import as_slice
from hirsch.paths import runs, slices
from tests.paths import columns_of, kinds_of, random_case


@pytest.fixture(autouse=True)
def _tiny_pieces(monkeypatch):
    monkeypatch.setattr(runs, "CHUNK", 3)
    monkeypatch.setattr(slices, "PIECE", 5)


def test_any_cut_has_the_rows_and_cigar_of_its_columns():
    for seed in range(150):
        case, rng = random_case(seed), random.Random(seed)
        start, end = sorted(rng.choices(range(len(case.top) + 1), k=2))
        part = as_slice(case.alignment).cut(start, end)
        rows = list(part.rows())
        assert all(0 < len(top) <= 5 for top, _, _ in rows)
        assert "".join(top for top, _, _ in rows) == case.top[start:end]
        assert "".join(bottom for _, _, bottom in rows) == case.bottom[start:end]
        kinds = kinds_of(case.top, case.bottom)[start:end]
        assert columns_of("".join(part.cigar_pieces())) == kinds
        assert part.totals() == [kinds.count(kind) for kind in "=XDI"]


def test_each_letter_is_found_in_its_column():
    for seed in range(20):
        case = random_case(seed)
        whole = as_slice(case.alignment)
        for stretch, row, in_y in (whole.x, case.top, False), (whole.y, case.bottom, True):
            found = [whole.column_of(at, in_y=in_y) for at in range(stretch.start, stretch.end + 1)]
            assert found == [at for at, letter in enumerate(row + "$") if letter != "-"]
