"""General helpers that know nothing of graphics: errors, safe output, progress and so on."""
