"""Networks that a Python caller holds. They are read, and never changed.

An object becomes the table, matrix or layer that its file would be, and goes through the same reader.
"""
