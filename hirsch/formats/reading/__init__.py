"""The stages behind `hirsch.formats.inputs`, each streaming into the next.

source (with compression) -> scanner -> detect -> fasta, fastq, flatfile or plain -> storage
"""
