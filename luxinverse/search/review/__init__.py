"""A design that passes is looked over as a whole, as a designer would before signing it, and redrawn if that helps."""
