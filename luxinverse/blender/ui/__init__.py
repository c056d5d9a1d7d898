"""The sidebar and its operators."""
