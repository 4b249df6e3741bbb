"""Reads sequences from files. Start at `inputs`, whose stages each stream into the next:

source (with compression and binary) -> scanner -> detect -> fasta, fastq, flatfile or plain
-> storage
"""
