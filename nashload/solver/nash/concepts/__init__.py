"""The concepts of equilibrium. Those other than Nash's work on the table of `listing.group_tables`."""
