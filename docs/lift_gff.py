"""Lifts a GFF or GTF file through a chain file: python lift_gff.py CHAIN OLD.gff[.gz] > NEW.gff

A feature is lifted if both of its ends land in order, on one strand of one record, and it is at
most twice as long there. The others go to stderr, with a count.
"""

import gzip
import sys
from collections.abc import Iterable

from pyliftover import LiftOver

OTHER_STRAND = str.maketrans("+-", "-+")

#: A short deletion in a run of one letter may be placed over the end of an intact gene. Such an
#: end is counted from the nearest letter of the feature that lifts, if that is no further away.
REACH = 10

Place = tuple[str, int, str]


def lifted_end(chains: LiftOver, record: str, inwards: range) -> Place | None:
    for at in inwards[: REACH + 1]:
        if found := chains.convert_coordinate(record, at):
            name, place, strand, _ = found[0]
            return name, place + (inwards[0] - at) * (1 if strand == "+" else -1), strand
    return None


def lifted(fields: list[str], chains: LiftOver) -> list[str] | None:
    letters = range(int(fields[3]) - 1, int(fields[4]))
    ends = [lifted_end(chains, fields[0], each) for each in (letters, letters[::-1])]
    if not (ends[0] and ends[1]):
        return None
    (name, first, strand), (last_name, last, last_strand) = ends[0], ends[1]
    low, high = (first, last) if strand == "+" else (last, first)
    if (name, strand) != (last_name, last_strand) or not 0 <= low <= high < low + 2 * len(letters):
        return None
    sign = fields[6] if strand == "+" else fields[6].translate(OTHER_STRAND)
    return [name, *fields[1:3], str(low + 1), str(high + 1), fields[5], sign, *fields[7:]]


def lift_all(lines: Iterable[str], chains: LiftOver) -> None:
    done = left = 0
    for line in lines:
        if line.startswith("##FASTA"):
            break
        if line.startswith("#") or not line.strip():
            if not line.startswith("##sequence-region"):  # those are the old assembly's
                sys.stdout.write(line)
        elif line.count("\t") < 8:
            sys.exit(f"this is no line of GFF, which has nine columns: {line[:60]!r}\n{__doc__}")
        elif fields := lifted(line.split("\t"), chains):
            sys.stdout.write("\t".join(fields))
            done += 1
        else:
            sys.stderr.write(line)
            left += 1
    if left and not done:
        sys.exit("# none was lifted: does the GFF name its records as x does?")
    print(f"# {done:,} lifted, {left:,} set aside", file=sys.stderr)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    chain_file, gff_file = sys.argv[1:]
    with (gzip.open if gff_file.endswith(".gz") else open)(gff_file, "rt") as file:
        lift_all(file, LiftOver(chain_file))
