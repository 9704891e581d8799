"""Words as text: normalising, and what differs by language."""
