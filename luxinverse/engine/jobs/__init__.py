"""Jobs as plain data, and getting them carried out."""
