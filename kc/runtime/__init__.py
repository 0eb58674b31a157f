"""Where work runs, and within which limits: threads, clusters, child processes and journals."""
