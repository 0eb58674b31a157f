"""Finding factored forms, and the questions that they answer."""
