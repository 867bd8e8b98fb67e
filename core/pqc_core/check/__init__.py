"""From surface trees to checked core terms: types, linearity and modalities."""
