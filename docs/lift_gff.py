"""Lifts a GFF or GTF file through a chain file: python lift_gff.py CHAIN OLD.gff > NEW.gff

A feature is lifted if both of its ends land in order, on one strand of one record, and it is at
most twice as long there. The others go to stderr.
"""

import sys

from pyliftover import LiftOver

OTHER_STRAND = str.maketrans("+-", "-+")


def lifted(fields: list[str], chains: LiftOver) -> list[str] | None:
    start, end = int(fields[3]) - 1, int(fields[4]) - 1
    firsts, lasts = (chains.convert_coordinate(fields[0], at) for at in (start, end))
    if not (firsts and lasts):
        return None
    (name, first, strand, _), (last_name, last, last_strand, _) = firsts[0], lasts[0]
    low, high = (first, last) if strand == "+" else (last, first)
    if (name, strand) != (last_name, last_strand) or not 0 <= high - low <= 2 * (end - start):
        return None
    sign = fields[6] if strand == "+" else fields[6].translate(OTHER_STRAND)
    return [name, *fields[1:3], str(low + 1), str(high + 1), fields[5], sign, *fields[7:]]


def main(chain_file: str, gff_file: str) -> None:
    chains = LiftOver(chain_file)
    with open(gff_file) as lines:
        for line in lines:
            if line.startswith("##FASTA"):
                break
            if line.startswith("#") or not line.strip():
                if not line.startswith("##sequence-region"):  # those are the old assembly's
                    sys.stdout.write(line)
            elif fields := lifted(line.split("\t"), chains):
                sys.stdout.write("\t".join(fields))
            else:
                sys.stderr.write(line)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
