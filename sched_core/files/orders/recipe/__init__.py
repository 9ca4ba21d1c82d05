"""The plain value that alone decides how a plant's files are read, and its steps."""
