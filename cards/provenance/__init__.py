"""Works out from the journal who entered each thing on a card, when, and how it has been corrected since.

A card holds only its present values. The printed card, the radio log, the relay's log and the card's history
get the rest from here, so it is also available for cards that an earlier release stored.
"""
