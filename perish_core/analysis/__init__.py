"""What happens if things change, for any model: sensitivity, surfaces, curvature and comparison."""
