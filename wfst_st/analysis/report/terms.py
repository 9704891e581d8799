"""What the page's terms mean, for a reader who has not seen the manual."""

OF_ERRORS = {
    "WER": "Word error rate: the words that were substituted (S), deleted (D) or inserted (I), "
    "for every 100 of the reference. Case and punctuation do not count.",
    "WER as typed, and normalised": "The first counts case and punctuation too. The second "
    "forgives other ways to write the same thing, such as 12 for twelve.",
    "POWER": "The same rate, after each run of errors is aligned again by how it sounds. "
    "WER → POWER shows a count before and after that.",
    "Span (SS)": "One mishearing with several words on a side, such as anatomy → and that to me. "
    "It counts as many errors as its longer side has words.",
    "S.open_closed and the like": "The kind of error, then the class of the word that was said, "
    "then of the one that was heard. Closed words are articles, pronouns, prepositions, "
    "conjunctions and auxiliaries. All others are open.",
    "Morphological substitution": "One form of a word for another, such as leaves → leave.",
}
OF_EFFECTS = {
    "Damage": "How much worse the translation or parse of what was heard is than that of what "
    "was said, in points of TER or slot error.",
    "TER": "Translation edit rate: the edits that would turn a translation into its reference, "
    "for every 100 words.",
    "Coefficient": "The points of damage for each point of error rate, with its 95% interval. "
    "The intercept is the damage left with no errors.",
    "Points, s.e.": "A type's coefficient times how often it occurs, so what it costs in all; "
    "and the standard error of that.",
    "WER, WER.basic, POWER.basic": "Three models of damage: from all errors alike; from S, D and "
    "I apart; and from those and spans.",
    "Log likelihood, AIC, BIC": "How well a model fits. Higher is better for the first. The "
    "others charge for each term, and lower is better.",
    "χ², df, p": "Whether the larger of two models fits better than chance would have it. "
    "A p below 0.05 suggests that it does.",
}
