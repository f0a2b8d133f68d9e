"""What is said of a graph's vertices: node weights, fixed sides and partitions."""
