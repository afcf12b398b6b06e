"""The methods. Arrays and records go in and out, and no method imports another."""
