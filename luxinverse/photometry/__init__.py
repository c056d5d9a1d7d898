"""Photometric files: readers, luminaires and catalogues."""
