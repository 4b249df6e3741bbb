"""The stages behind `hirsch.formats.inputs`, each streaming into the next.

source (with compression and binary) -> scanner -> detect -> fasta, fastq, flatfile or plain
-> storage
"""
