"""What samples of a tracer test say about the aquifer, and which to buy."""
