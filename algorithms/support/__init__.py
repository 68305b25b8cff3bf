"""What the algorithms share: parameters, reading layers and writing outputs."""
