"""Modality inference: a pass over checked core terms that finds what each circuit allows, and why."""
