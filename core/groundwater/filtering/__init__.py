"""What readings do to the error of a model, by the Kalman filter."""
