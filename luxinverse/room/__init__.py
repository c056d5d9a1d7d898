"""The room as plain arrays: rays, patches, clusters and grids of points."""
