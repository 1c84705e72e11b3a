"""Lists and matrices: as text, in workbooks and as arrays."""
