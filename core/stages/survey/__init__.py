"""From a delivery or bare photos to a survey."""
