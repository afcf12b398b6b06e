"""Triangle meshes, and what is measured on them."""
