"""Other tools' language models, lexicons, rule tables and acoustic models."""
