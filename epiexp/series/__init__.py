"""Series of counts: what one counts, the example, and how one is laid over runs."""
