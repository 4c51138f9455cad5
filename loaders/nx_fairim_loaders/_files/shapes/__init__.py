"""The shapes that a table of ties can have. Each module has the evidence for its shape, and a reader."""
