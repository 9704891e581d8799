"""How the slot tagger numbers its tags. Each word is outside any slot, begins one, or is inside."""

OUTSIDE_TAG = 0
# Among all the tags, those that begin each slot and those inside each slot.
BEGIN_TAGS = slice(1, None, 2)
INSIDE_TAGS = slice(2, None, 2)


def begin_tag(slot: int) -> int:
    """Slots are numbered from 0."""
    return 2 * slot + 1


def inside_tag(slot: int) -> int:
    return 2 * slot + 2


def tag_count(slots: int) -> int:
    return 2 * slots + 1
