"""Proto-Quipper-C: parsing, checking, evaluation and circuits."""
