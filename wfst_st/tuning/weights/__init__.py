"""`tune`: feature weights, fitted on merged N-best lists."""
