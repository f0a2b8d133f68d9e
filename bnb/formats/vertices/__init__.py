"""What is said of a graph's vertices: node weights, fixed parts, groups and partitions."""
