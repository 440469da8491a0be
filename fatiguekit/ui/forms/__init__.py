"""The form of each kind of study: which of its keys a page shows, and in what order."""
