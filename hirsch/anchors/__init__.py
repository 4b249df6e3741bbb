"""Anchors: k-mers that two sequences share, and their chains. They suggest, and never decide."""
