"""Intents and slots: rule grammars, the HMM/CFG model, parsing and export."""
