"""The random campaign: seeded scenarios on the noisy bench, judged by one rule from the world's truth."""
