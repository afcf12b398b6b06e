"""What the dock and the provider share: starting the engine, handing it layers, and styling its results."""
