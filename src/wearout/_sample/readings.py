"""Coarse data as intervals."""

from wearout._sample.lifetimes import Lifetimes


def readings(data: Lifetimes) -> tuple[Lifetimes, ...]:
    """The open readings of coarse data, the likeliest first; none if the times count as exact."""
    return (data,) if data.has_intervals else ()
