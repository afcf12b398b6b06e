"""Building outlines from an orthophoto: prompts, masks and corners."""
