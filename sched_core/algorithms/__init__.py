"""The searches and rules, their kernels, and the registry that lists them."""
