"""One job: laid out, lit, designed and judged."""
