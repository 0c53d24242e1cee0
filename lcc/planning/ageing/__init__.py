"""How a member ages, as planning sees it: one interface, answered by a Markov chain or by weighted paths. Internal."""
