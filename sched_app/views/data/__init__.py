"""The Data page: did it read my file correctly, and can I fix a cell?"""
