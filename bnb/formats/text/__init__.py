"""From bytes to lines, fields and exact numbers. Nothing here knows of graphs."""
