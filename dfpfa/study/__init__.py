"""Schemes, trials, experiments, their stored results and the verdicts drawn from them."""
