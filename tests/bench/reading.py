"""Reading: CPU time against Biopython, and peak memory against the letters kept.

python -m tests.bench.reading
"""

import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.reading.samples import dna, fasta, fastq

LETTERS = 100_000_000
RECORDS = 200_000

MEASURE = """
import gzip, sys, time
from hirsch.resources.budget import peak_resident, resident
from hirsch.reading.inputs import iter_records, read_pair
reader, kind, *paths = sys.argv[1:]
if reader == "biopython":
    from Bio import SeqIO
    def iter_records(path):
        return SeqIO.parse((gzip.open if path.endswith(".gz") else open)(path, "rt"), kind)
    def read_pair(paths):
        return [next(iter_records(path)) for path in paths]
before, started = resident(), time.process_time()
letters = sum(map(len, read_pair(paths) if len(paths) == 2 else iter_records(*paths)))
print(letters, time.process_time() - started, peak_resident() - before)
"""


def measure(*arguments):
    output = subprocess.check_output([sys.executable, "-c", MEASURE, *arguments])
    return map(float, output.split())


def cases():
    """Each with its title, Biopython's name for the format, a file's content and its uses."""
    genome = dna(LETTERS // 100) * 100
    wrapped = fasta([("genome", genome)]).encode()
    reads = [(f"read{i}", genome[150 * i : 150 * i + 150]) for i in range(RECORDS)]
    yield "two FASTA files of 100 M letters", "fasta", wrapped, 2
    yield "the same, gzipped", "fasta", gzip.compress(wrapped, 1), 2
    yield "two bare lines of 100 M letters", "", genome.encode(), 2
    yield f"{RECORDS:,} FASTA records of 150 letters", "fasta", fasta(reads).encode(), 1
    yield f"{RECORDS:,} FASTQ records of 150 letters", "fastq", fastq(reads).encode(), 1


def main():
    print("| input | CPU seconds | MB added | Biopython seconds | Biopython MB | speed ratio |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for title, kind, content, uses in cases():
            path = Path(folder, "input.gz" if content.startswith(b"\x1f") else "input")
            path.write_bytes(content)
            letters, seconds, peak = measure("hirsch", kind, *[path] * uses)
            peer = ["", "", ""]
            if kind:
                peer_letters, peer_seconds, peer_peak = measure("biopython", kind, *[path] * uses)
                assert peer_letters == letters
                ratio = peer_seconds / seconds
                peer = [f"{peer_seconds:.2f}", f"{peer_peak / 1e6:.1f}", f"{ratio:.1f}"]
            print("|", " | ".join([title, f"{seconds:.2f}", f"{peak / 1e6:.1f}", *peer]), "|")


if __name__ == "__main__":
    main()
