"""The best lockdown under a limit on intensive care (Serra et al., Physical Biology 19, 055001, 2022)."""
