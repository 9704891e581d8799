#!/usr/bin/env python3
"""Fit POWER.basic to the file of `wfst-st errors --csv`, with our code and with R's lme4.

It needs Rscript and lme4 (Debian: r-cran-lme4), and three systems or more. The exit status is 1 if
the two disagree.
"""

import argparse
import csv
import subprocess
import sys
from typing import NamedTuple

import numpy as np

from wfst_st.analysis.effects.mixed_model import INTERCEPT, Z_95, Fit, fit_model
from wfst_st.analysis.power.pairs import POWER_LABELS
from wfst_st.base.arrays import Doubles

ESTIMATE_TOLERANCE = 1e-3
STANDARD_ERROR_TOLERANCE = 1e-3
LOG_LIKELIHOOD_TOLERANCE = 0.05
R_PROGRAM = """
rows <- subset(read.csv(commandArgs(TRUE)[1], fileEncoding = "UTF-8-BOM"), words > 0)
fit <- lme4::lmer(
  I(damage / 100) ~ I(power_S / power_words) + I(power_D / power_words) + I(power_I / power_words) +
    I(power_SS / power_words) + (1 + wer | key) + (1 | system),
  transform(rows, wer = (wer_S + wer_D + wer_I) / words), REML = FALSE)
cat(sprintf("%.10f", c(t(coef(summary(fit))[, 1:2]), logLik(fit))))
"""


class Figure(NamedTuple):
    name: str
    value: float
    tolerance: float


def our_fit(path: str) -> Fit:
    with open(path, encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if int(row["words"]) > 0]
    systems = len({row["system"] for row in rows})

    def column(name: str) -> Doubles:
        return np.array([float(row[name]) for row in rows]).reshape(systems, -1)

    terms = {label: column(f"power_{label}") / column("power_words") for label in POWER_LABELS}
    wer = (column("wer_S") + column("wer_D") + column("wer_I")) / column("words")
    return fit_model(column("damage") / 100, terms, slope=wer)


def figures_of(fit: Fit) -> list[Figure]:
    """In the order in which R_PROGRAM prints its own."""
    figures = []
    for name in (INTERCEPT, *POWER_LABELS):
        coefficient = fit.coefficients[name]
        standard_error = (coefficient.high - coefficient.estimate) / Z_95
        figures.append(Figure(name, coefficient.estimate, ESTIMATE_TOLERANCE))
        figures.append(Figure(f"{name}, s.e.", standard_error, STANDARD_ERROR_TOLERANCE))
    figures.append(Figure("log likelihood", fit.log_likelihood, LOG_LIKELIHOOD_TOLERANCE))
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv")
    path = parser.parse_args().csv
    figures = figures_of(our_fit(path))
    printed = subprocess.check_output(["Rscript", "-e", R_PROGRAM, path], text=True)
    print("| | ours | lme4 |\n|---|---|---|")
    agreements = []
    for ours, theirs in zip(figures, map(float, printed.split()), strict=True):
        print(f"| {ours.name} | {ours.value:.5f} | {theirs:.5f} |")
        agreements.append(abs(ours.value - theirs) <= ours.tolerance)
    sys.exit(0 if all(agreements) else 1)


if __name__ == "__main__":
    main()
