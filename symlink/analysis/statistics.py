"""What the inputs' tolerances do to each term."""

from __future__ import annotations

from symlink.budget import Budget


def statistics_json(budget: Budget) -> dict[str, dict[str, float]]:
    """For each term that tolerances reach: mean, sigma, adverse, favourable and worst_case_rss."""
    return {}
