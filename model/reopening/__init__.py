"""Staged reopening under a feedback lockdown, after Albi, Pareschi and Zanella (2021)."""
