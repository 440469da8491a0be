"""What apps and notebooks share: the page frame, live plots and uploads."""
