"""Why selfishness costs what it does, who pays, and what helps."""
