"""Bidirectional elaboration: from surface expressions to core terms, with no thought for linearity or modalities."""
