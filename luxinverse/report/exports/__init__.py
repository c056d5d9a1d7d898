"""CAD plans, spreadsheets and plain text."""
