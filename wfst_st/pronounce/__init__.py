"""From written words to phones, with letter-to-sound for those that no dictionary has."""
