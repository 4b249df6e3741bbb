"""The assignments' matrix file: x, y, `rows columns`, then a line of cells for each row."""

import re
from collections import deque
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple, TextIO, TypeAlias

import numpy as np

from hirsch.errors import InputError
from hirsch.formats.numbers import format_number
from hirsch.matrix import PATH_SCRATCH, Form, FullMatrix
from hirsch.names import printable
from hirsch.resources.budget import Budget
from hirsch.sequence import Record
from hirsch.textbook.recurrence import gap_costs, gap_pieces, pair_costs
from hirsch.textbook.traceback import free_columns

#: Lines of text, each with its number.
Lines: TypeAlias = Iterator[tuple[int, str]]

#: Bytes for each cell of the one row that is being written or read.
ROW_SCRATCH = 256

_MOST_LABELS = 1 << 15
_SHAPE = re.compile(r"\s*([0-9]{1,18})\s+([0-9]{1,18})\s*")
_LAYOUT = "x, y, `rows columns`, then the rows, as `hirsch matrix` writes them"

#: Programs that add decimals in floating point stray by less than this share of a point.
_ROUNDING = Decimal("1e-3")


class _WrongCell(NamedTuple):
    i: int
    j: int
    line: int
    text: str


def write(matrix: FullMatrix, out: TextIO) -> None:
    for record in (matrix.x, matrix.y):
        if re.search("[\r\n]", str(record)):
            raise InputError(
                f"{record.name} holds a line break, and the mat format gives it one line: "
                "remove the break, or use --format table"
            )
    rows, columns = matrix.cells.shape
    out.write(f"{matrix.x}\n{matrix.y}\n{rows} {columns}\n")
    out.writelines(row + "\n" for row in _row_texts(matrix))


def read(text: Iterator[str], name: str, form: Form, budget: Budget) -> FullMatrix:
    """The matrix in the lines of `text`, after every cell is checked against the recurrence.

    Only one matrix does, so the rows are compared with it as they come and are not kept. The
    first difference in fill order is the first cell that does not follow from its neighbours.
    """
    x, y, lines = _read_head(enumerate(text, 1), name)
    scratch = ROW_SCRATCH * len(y) + PATH_SCRATCH * (len(x) + len(y))
    matrix = FullMatrix.fill(x, y, form, budget.less(scratch))
    cells = _wrong_cells(matrix, lines, name)
    # A file runs in the fill order of prefixes, and against that of suffixes.
    wrong = list(islice(cells, 2)) if form.prefix else list(deque(cells, maxlen=2))[::-1]
    if wrong:
        diagnosis = _diagnosis(matrix, wrong[0], len(wrong) == 1)
        raise InputError(f"{name}, line {wrong[0].line}: {diagnosis}")
    return matrix


def _row_texts(matrix: FullMatrix) -> Iterator[str]:
    rows, columns = matrix.cells.shape
    cell = f"%{matrix.places + 4}.{matrix.places}f" if matrix.places else "%3d"
    low, high = int(matrix.cells.min()), int(matrix.cells.max())
    if high - low >= min(rows * columns, _MOST_LABELS):
        template = " ".join([cell] * columns)
        return (template % tuple(matrix.values(i)) for i in range(rows))
    # Values recur, so each is formatted once. NumPy pads the shorter labels with zero bytes.
    label = f"{cell} ".encode()
    width = max(len(label % matrix.form.points.unscaled(value)) for value in (low, high))
    values = map(matrix.form.points.unscaled, range(low, high + 1))
    labels = np.fromiter((label % value for value in values), f"S{width}")
    padded = (labels.take(row.astype(np.int64) - low).tobytes() for row in matrix.cells)
    return (row.translate(None, b"\0")[:-1].decode() for row in padded)


def _read_head(lines: Lines, name: str) -> tuple[Record, Record, Lines]:
    """x, y and the lines of the rows. An empty sequence is a blank line; others are skipped."""
    head = list(islice(lines, 3))
    filled = (line for line in chain(head, lines) if line[1].strip())
    texts = [text for _, text in head]
    if len(texts) == 3 and _lengths(texts[2]) == (len(texts[0]), len(texts[1])):
        head.clear()  # spaces at the ends of x and y, if any, are letters
        return Record("x", texts[0]), Record("y", texts[1]), filled
    sequences: list[str] = []
    for number, text in islice(filled, 3):
        lengths = _lengths(text)
        if lengths and sum(map(bool, lengths)) == len(sequences):
            x, y = (sequences.pop(0) if length else "" for length in lengths)
            if (len(x), len(y)) == lengths:
                return Record("x", x), Record("y", y), filled
            raise InputError(
                f"{name}, line {number}: the size is {' '.join(text.split())}, but should be "
                f"{len(x) + 1} {len(y) + 1}: a row for each letter of x and a column for each "
                "letter of y, and one more of each"
            )
        sequences.append(text.strip())
    problem = "has no `rows columns` on its third line" if sequences else "is empty"
    raise InputError(f"{name} {problem}: expected {_LAYOUT}")


def _lengths(shape: str) -> tuple[int, int] | None:
    found = _SHAPE.fullmatch(shape)
    return (int(found[1]) - 1, int(found[2]) - 1) if found else None


def _wrong_cells(matrix: FullMatrix, lines: Lines, name: str) -> Iterator[_WrongCell]:
    """The cells of the file that differ from those of `matrix`.

    Each row gives only the first two to be filled, which tell one wrong cell from many.
    """
    rows, columns = matrix.cells.shape
    for i, right in enumerate(_row_texts(matrix)):
        number, text = next(lines, (0, ""))
        if not number:
            raise InputError(f"{name} ends after {i:,} of its {rows:,} rows. Is it cut off?")
        if text == right:
            continue
        cells = text.split()
        if len(cells) != columns:
            raise InputError(
                f"{name}, line {number}: row {i} should have {columns:,} cells with spaces "
                f"between them, but has {len(cells):,}"
            )
        expected, scale = right.split(), matrix.form.points.scale
        order = range(columns) if matrix.form.prefix else reversed(range(columns))
        wrong = (j for j in order if not _is_near(cells[j], expected[j], scale))
        for j in sorted(islice(wrong, 2)):
            yield _WrongCell(i, j, number, cells[j])
    for number, _ in lines:
        raise InputError(f"{name}, line {number}: the {rows:,} rows end above; remove what follows")


def _is_near(cell: str, right: str, scale: int) -> bool:
    """Whether two spellings, such as 7 and 7.0, are of one value."""
    if cell == right:
        return True
    try:
        return (
            abs(Decimal(cell.replace("\N{MINUS SIGN}", "-")) - Decimal(right)) * scale < _ROUNDING
        )
    except ArithmeticError:
        return False


def _diagnosis(matrix: FullMatrix, cell: _WrongCell, is_alone: bool) -> str:
    i, j = cell.i, cell.j
    right = _cost(matrix, matrix.cells[i, j])
    found = f"opt[{i}][{j}] is {printable(cell.text[:24])}, but should be {right}"
    found += _working(matrix, i, j)
    if is_alone:
        return f"{found}\nEvery other cell is right."
    advice = "If the matrix was made with another scoring, give that: --mismatch, --gap, ..."
    if matrix.form.prefix:
        order = "first row first, left to right"
        if (i, j) == (0, 0):
            advice = "This looks like a matrix of suffixes: leave out --layout prefix."
    else:
        order = "last row first, right to left"
        is_corner = (i, j) == (len(matrix.x), len(matrix.y))
        if is_corner and cell.text.lstrip("-") == _cost(matrix, abs(matrix.cells[0, 0])):
            advice = "This looks like a matrix of prefixes: give --layout prefix."
    others = f"Other cells are wrong too: this is the first in fill order ({order})."
    return f"{found}\n{others}\n{advice}"


def _working(matrix: FullMatrix, i: int, j: int) -> str:
    """The recurrence at one cell. With affine gaps, three neighbours do not settle a cell."""
    pair, form = matrix.pair, matrix.form
    x_gaps, y_gaps = gap_costs(pair)
    step = -1 if form.prefix else 1
    x_at, y_at = i - form.prefix, j - form.prefix  # the letters between the cell and its neighbours
    has_x, has_y = 0 <= x_at < len(pair.x), 0 <= y_at < len(pair.y)
    terms = []
    if has_x and has_y:
        terms.append((i + step, j + step, pair_costs(pair, pair.x[x_at], pair.y[y_at])))
    if has_x:
        terms.append((i + step, j, x_gaps[x_at]))
    if has_y:
        terms.append((i, j + step, y_gaps[y_at]))
    if any(piece.opening for piece in gap_pieces(pair)) or not terms:
        return ""
    changes = [form.sign * cost for *_, cost in terms]
    steps = [f"{'-' if change < 0 else '+'} {_cost(matrix, abs(change))}" for change in changes]
    cells = [f"opt[{a}][{b}]" for a, b, _ in terms]
    values = [_cost(matrix, matrix.cells[a, b]) for a, b, _ in terms]
    start = ["0"] if form.prefix and j < free_columns(form.mode, i, len(pair.y)) else []
    sums = [[*map(" ".join, zip(names, steps, strict=True)), *start] for names in (cells, values)]
    best = "max" if form.sign < 0 else "min"
    lines = [f"{best}({', '.join(line)})" if len(line) > 1 else line[0] for line in sums]
    return "".join(f"\n  = {line}" for line in lines)


def _cost(matrix: FullMatrix, points: int) -> str:
    return format_number(matrix.form.points.unscaled(int(points)))
