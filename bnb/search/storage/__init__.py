"""What a search keeps on disk: its checkpoint, and the log of its proof."""
