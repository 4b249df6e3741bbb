"""The fields that PAF and SAM share."""

#: The mapping quality that means "not available": an optimal alignment need not be the only one.
UNKNOWN_QUALITY = 255


def score_tags(score: float) -> list[str]:
    """`AS` must be a 32-bit integer, so any other score is also given exactly, as `sc`.

    >>> score_tags(-7), score_tags(2.75)
    (['AS:i:-7'], ['AS:i:3', 'sc:Z:2.75'])
    """
    nearest = max(-(1 << 31), min(round(score), (1 << 31) - 1))
    return [f"AS:i:{nearest}"] + ([] if nearest == score else [f"sc:Z:{score}"])
