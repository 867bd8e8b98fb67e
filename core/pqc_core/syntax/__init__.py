"""From source text to surface trees."""
