"""Which errors a recogniser made: phonetically oriented word alignment (POWER)."""
