"""The whole bill: its accuracy, its searches and its what-if."""
