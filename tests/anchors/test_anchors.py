"""The index and the chainer against plain definitions, on every kernel."""

import random
from collections import Counter

import numpy as np
import pytest

import hirsch
from hirsch.anchors.chains import IN_X, IN_Y, Chain, chain_runs
from hirsch.anchors.index import LETTER, Index, Shape, index_bytes, positions
from hirsch.kernels import kernel, kernel_names
from hirsch.resources.progress import Meter
from tests.comparing import planted
from tests.comparing.planted import dna, flipped


@pytest.fixture(params=kernel_names())
def each_kernel(request, monkeypatch):
    monkeypatch.setenv("HIRSCH_KERNEL", request.param)


def index_of(letters, threads=1):
    data = letters.encode()
    return Index(lambda start, end: data[start:end], len(data), threads, Meter())


def canonical(kmer):
    return min(kmer, flipped(kmer))


@pytest.mark.usefixtures("each_kernel")
@pytest.mark.parametrize("shape", [Shape(11, 1), Shape(15, 4), Shape(19, 32)], ids=str)
def test_both_strands_sample_the_same_kmers_and_none_with_a_code(shape):
    def sampled(letters):
        found = np.empty(len(letters), np.uint64)
        found = found[: kernel().sample_kmers(letters.encode(), *shape, 0, found)]
        return list(zip(positions(found).tolist(), (found >> np.uint64(33)).tolist(), strict=True))

    x = dna(5000, 1) + "N" + dna(30, 2) + "R" + dna(5000, 3)
    forward = sampled(x.lower().replace("t", "u"))
    assert forward == [(len(x) - shape.k - at, key) for at, key in reversed(sampled(flipped(x)))]
    assert all(set(x[at : at + shape.k]) <= set("ACGT") for at, _ in forward)
    assert len(forward) * shape.spacing == pytest.approx(len(x), rel=0.15)


@pytest.mark.usefixtures("each_kernel")
def test_a_census_counts_bases_and_line_feeds():
    for byte in range(256):
        expected = 1000 * (byte in b"ACGTUacgtu") + 3, 1000 * (byte == 10) + 1
        assert kernel().census(b"A\nc" + bytes([byte]) * 1000 + b"U") == expected


@pytest.mark.usefixtures("each_kernel")
def test_copies_are_counted_in_both_sequences():
    unit = dna(200, 1)
    x, y = dna(20_000, 2) + unit * 3, unit + dna(300, 3) + flipped(unit) * 300
    index = index_of(x, threads=3)
    k, kmers = index.shape.k, index.sample(y.encode())
    in_x, in_y = (
        Counter(canonical(s[at : at + k]) for at in range(len(s) - k + 1)) for s in (x, y)
    )
    words = [canonical(y[at : at + k]) for at in positions(kmers)]
    firsts, copies = index.look_up(kmers)
    assert copies.tolist() == [in_x[word] for word in words]
    tally = index.tally(lambda start, end: y.encode()[start:end], len(y), 3, Meter())
    assert tally[firsts[copies > 0]].tolist() == [min(in_y[w], 255) for w in words if in_x[w]]


@pytest.mark.usefixtures("each_kernel")
def test_a_chain_crosses_small_indels_and_a_repeat_weighs_less():
    unit, unique = dna(1000, 1), dna(3000, 2)
    x, y = (
        unit + dna(50, 3) + unit + dna(50, 4) + unique,
        flipped(unique[:1000] + unique[1100:]) + "N" + unit,
    )
    index = index_of(x)
    chains = sorted(
        chain_runs(index.runs(index.sample(y.encode()), 0), lightest=50), key=lambda c: c.top
    )
    assert [(each.top, each.bottom) for each in chains] == [(-5100, -2100), (0, 1000), (1050, 2050)]
    assert [each.weight for each in chains] == pytest.approx([2900, 500, 500], rel=0.03)


@pytest.mark.usefixtures("each_kernel")
def test_runs_are_the_anchors_that_lie_close_on_a_diagonal():
    unit = dna(60, 1)
    x = unit + dna(400, 2) + flipped(unit) + dna(300, 3) + unit
    y = planted.drifted(x[30:500], 0.1, random.Random(4))
    y += dna(70, 5) + x[570:700] + flipped(x[100:300]) + unit
    index, on_diagonals = index_of(x), {}
    k, strands = index.shape.k, flipped(x) + "N" * 20 + x
    for j in range(len(y) - k + 1):
        places = [at for at in range(len(strands)) if strands.startswith(y[j : j + k], at)]
        for i in (at - len(x) - 20 * (at > len(x)) for at in places):
            on_diagonals.setdefault(i - j, []).append((j, LETTER // len(places)))
    expected = []
    for diagonal, anchors in sorted(on_diagonals.items()):
        breaks = np.flatnonzero(np.diff([j for j, _ in anchors]) > 64) + 1
        for j, weights in (each.T for each in np.split(np.array(anchors), breaks) if len(each) > 1):
            expected.append([diagonal + j[0], 1000 + j[0], j[-1] - j[0] + k, weights.sum()])
    assert len(expected) > 8
    assert index.runs(index.sample(y.encode()), 1000).tolist() == expected


def test_a_tandem_repeat_cannot_overfill_the_index():
    """At this length one k-mer in four is sampled, and of some of these repeats every one."""
    x = "".join(dna(2, seed) * 20_000 for seed in range(12))
    assert 11 * len(index_of(x)._kmers) <= index_bytes(len(x))


def test_a_part_of_a_chain_has_the_pairs_that_lie_in_it():
    rng = random.Random(1)
    runs = np.array([(-500 + 50 * n, 40 * n, rng.randint(1, 40), LETTER) for n in range(9)])

    def pairs(chain):
        return {
            (i + k, j + k)
            for i, j, length, _ in (chain.runs if chain else ())
            for k in range(length)
        }

    for _ in range(100):
        side = rng.choice([IN_X, IN_Y])
        edges = sorted(rng.sample(range(-520, 0) if side == IN_X else range(400), 4))
        spans = [(edges[0], edges[1]), (edges[2], edges[3])]
        inside = {pair for pair in pairs(Chain(runs)) if any(a <= pair[side] < b for a, b in spans)}
        assert pairs(Chain(runs).within(spans, side)) == inside


def test_a_comparison_is_the_same_on_every_kernel(monkeypatch):
    unit = dna(400, 1)
    x = unit.join(dna(1500, seed) for seed in range(2, 6)) + "N" * 30 + dna(300, 6)
    y = planted.contigs(planted.rearranged(planted.mutated(x, 1, 40)[0], 1, 2), 1, 2)
    results = []
    for name in kernel_names():
        monkeypatch.setenv("HIRSCH_KERNEL", name)
        results.append(hirsch.compare(x, y))
    assert results[0].rearrangements
    assert all(each == results[0] for each in results)
