"""The algorithm. It knows nothing of files or terminals; docs/algorithm.md is its guide."""
