"""Running an entrant on a case, in a process of its own and under a clock."""
