"""Order-keeping, restartable runs of a function over many utterances."""
