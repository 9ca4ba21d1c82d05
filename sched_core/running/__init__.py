"""Work in the background: the queue, comparisons, and a study's workers and results."""
