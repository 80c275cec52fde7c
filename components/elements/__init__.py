"""What pages are built from: blocks, and the cards, charts and controls that show them."""
