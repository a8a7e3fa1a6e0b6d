"""How far a reading can be trusted: tolerance classes and the uncertainty budget."""
