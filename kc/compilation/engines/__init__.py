"""The engines. Each yields the first batch of one or more covers, the quickest first."""
