"""Further questions about a plan, and estimates of the disease's figures."""
